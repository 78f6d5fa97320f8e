// Reports in the form that the guide shows. Which steps are converted is only a guess from its list, and no plan is real.

const NEVER = /\.(choose|inject|optional|path|skip|sideEffect|unfold|constant)\(/;
const ALL_VERTICES = 'PatternNode[(?1, <~label>, ?2, <~>) . project distinct ?1 .]';

/** `forced` may have `slow`, a step that is not converted, and `scans`. */
export function explain(script, forced = {}) {
  const step = NEVER.exec(script)?.[1];
  const { slow = step && `${step[0].toUpperCase()}${step.slice(1)}Step`, scans } = forced;
  const section = (title, pattern) => `${title}
${'='.repeat(title.length)}
Neptune steps:
[
    NeptuneGraphQueryStep(Vertex) {
        JoinGroupNode {
            ${pattern}
        }, annotations={path=[Vertex(?1):GraphStep], maxVarId=3}
    },
    NeptuneTraverserConverterStep
]
${slow ? `+ not converted into Neptune steps: [${slow}, IdStep]\n` : ''}`;
  const indexed = 'PatternNode[(?1, <lookup>, "a", ?) . project ?1 .], {estimatedCardinality=1}';
  return [
    `Query String\n============\n${script}\n`,
    section('Converted Traversal', ALL_VERTICES),
    section('Optimized Traversal', scans ? `${ALL_VERTICES}, {estimatedCardinality=INFINITY}` : indexed),
    slow ? `WARNING: >> ${slow} << is not supported natively yet\n` : '',
    'Predicates\n==========\n# of predicates: 18\n',
  ].join('\n');
}
