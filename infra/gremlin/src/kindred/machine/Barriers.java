package kindred.machine;

import static kindred.machine.Stage.END;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Stages that need all their input first. As in TinkerPop, an object for which `key` gives nothing is left out. */
final class Barriers {
  private Barriers() {}

  static Stage group(Stage key, Function<List<Object>, Object> reduce) {
    return Stage.reduce(all -> {
      Map<Object, List<Object>> groups = new LinkedHashMap<>();
      for (Object each : all) {
        Object name = key.from(each).next();
        if (name != END) groups.computeIfAbsent(name, absent -> new ArrayList<>(1)).add(each);
      }
      Map<Object, Object> reduced = new LinkedHashMap<>();
      groups.forEach((name, members) -> reduced.put(name, reduce.apply(members)));
      return reduced;
    });
  }

  static Stage order(Stage key, Comparator<Object> comparator) {
    record Keyed(Object key, Object value) {}
    Stage sorted = Stage.reduce(all ->
        all.stream()
            .map(each -> new Keyed(key.from(each).next(), each))
            .filter(each -> each.key != END)
            .sorted(Comparator.comparing(Keyed::key, comparator))
            .map(Keyed::value)
            .toList());
    return sorted.then(Stage.unfold());
  }
}
