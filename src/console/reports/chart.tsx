import {
  BarController,
  BarElement,
  CategoryScale,
  Chart as Canvas,
  Legend,
  type LegendItem,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
} from 'chart.js';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

Canvas.register(
  BarController,
  BarElement,
  CategoryScale,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
);
Canvas.defaults.font.family = 'Inter, sans-serif';
Canvas.defaults.color = '#5a6578';

export const COLOURS = { main: '#2f54c8', faint: '#b7c4ec', bad: '#c0302b', warm: '#d98a00' };
const MAX_LABEL_LENGTH = 30;

interface Props {
  /** `rows` are bars that lie on their side. */
  kind: 'bars' | 'rows' | 'lines';
  label: string;
  labels: string[];
  /** Amounts become floats here, where they only set a length. The tables keep them exact. */
  series: [name: string, values: (number | string | undefined)[], colour: string, eachColour?: string[]][];
}

export function Chart({ kind, label, labels, series }: Props): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    if (!canvas.current) return undefined;
    const callback = (index: number | string): string => {
      const text = labels[Number(index)] ?? '';
      return text.length > MAX_LABEL_LENGTH ? `${text.slice(0, MAX_LABEL_LENGTH - 1)}…` : text;
    };
    const names = {
      grid: { display: false },
      ticks: { callback, maxRotation: 0, autoSkip: kind !== 'rows', autoSkipPadding: 20 },
    };
    const values = {
      beginAtZero: true,
      border: { display: false },
      grid: { color: '#edf0f5' },
      ticks: { maxTicksLimit: 6 },
    };
    const axis = kind === 'rows' ? 'y' : 'x';
    // The legend would take the colour of the first bar.
    const generateLabels = (shown: Canvas): LegendItem[] =>
      Canvas.defaults.plugins.legend.labels
        .generateLabels(shown)
        .map((item) => ({ ...item, fillStyle: series[item.datasetIndex ?? 0]?.[2] }));
    const chart = new Canvas(canvas.current, {
      type: kind === 'lines' ? 'line' : 'bar',
      data: {
        labels,
        datasets: series.map(([name, data, colour, eachColour], index) => ({
          label: name,
          data: data.map(Number),
          backgroundColor: eachColour ?? colour,
          borderColor: colour,
          order: kind === 'lines' ? -index : index,
          ...(kind === 'lines'
            ? { borderWidth: 1.5, spanGaps: true, pointRadius: data.length > 1 ? 0 : 3 }
            : { borderRadius: 3, maxBarThickness: 22 }),
        })),
      },
      options: {
        animation: false,
        maintainAspectRatio: false,
        locale: 'en-GB',
        indexAxis: axis,
        interaction: { mode: 'index', axis, intersect: false },
        scales: kind === 'rows' ? { x: values, y: names } : { x: names, y: values },
        plugins: { legend: { position: 'bottom', labels: { boxWidth: 10, boxHeight: 10, generateLabels } } },
      },
    });
    return () => chart.destroy();
  }, [JSON.stringify([kind, labels, series])]);
  return (
    <div class="chart">
      <canvas ref={canvas} role="img" aria-label={label} />
    </div>
  );
}
