package kindred.machine;

import static kindred.machine.Stage.END;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import kindred.graph.CompactGraph;
import kindred.graph.LookupIndex;
import kindred.machine.Program.Phrase;
import org.apache.tinkerpop.gremlin.process.traversal.Order;
import org.apache.tinkerpop.gremlin.process.traversal.P;
import org.apache.tinkerpop.gremlin.process.traversal.step.util.HasContainer;
import org.apache.tinkerpop.gremlin.structure.Direction;
import org.apache.tinkerpop.gremlin.structure.Edge;
import org.apache.tinkerpop.gremlin.structure.Element;
import org.apache.tinkerpop.gremlin.structure.Property;
import org.apache.tinkerpop.gremlin.structure.T;
import org.apache.tinkerpop.gremlin.structure.Vertex;

/**
 * Compiles the plainest steps to stages. Each method gives null for anything else, which is then left
 * to TinkerPop. Its own steps each end by throwing an exception, and in a child traversal that runs once for
 * every element, those are nearly all of the cost.
 */
final class Stages {
  private static final Set<String> TAKE_A_CHILD = Set.of("where", "filter", "not", "map", "flatMap", "local");

  private final CompactGraph graph;
  /** What `local(aggregate(name))` gathers. Null where TinkerPop runs a part of the request, and so keeps them itself. */
  private final Map<String, List<Object>> aggregates;

  private Stages(CompactGraph graph, Map<String, List<Object>> aggregates) {
    this.graph = graph;
    this.aggregates = aggregates;
  }

  /** For steps that stand among TinkerPop's. */
  static Stages forParts(CompactGraph graph) {
    return new Stages(graph, null);
  }

  /** A whole request as one stage, which takes one object of any kind. */
  static Stage whole(CompactGraph graph, Program program) {
    boolean startsAtVertices = program.instructions().get(0).get(0).equals("V");
    return startsAtVertices ? new Stages(graph, new HashMap<>()).local(program) : null;
  }

  /** A step that takes each object by itself, and so means the same wherever it stands. */
  Stage stateless(Phrase phrase) {
    List<Object> arguments = phrase.arguments();
    if (phrase.name().equals("project")) return project(texts(arguments), phrase.modulators());
    if (!phrase.modulators().isEmpty()) return Merges.stage(phrase, graph);
    if (phrase.name().equals("property")) return Writes.property(arguments);
    if (phrase.name().equals("coalesce")) return coalesce(children(arguments, this::local));
    String[] texts = texts(arguments);
    Stage plain = texts == null ? null : withTexts(phrase.name(), texts);
    if (plain != null) return plain;

    if (phrase.name().equals("has") && arguments.size() == 2 && arguments.get(0) instanceof String key) {
      HasContainer test = new HasContainer(key, predicate(arguments.get(1)));
      return Stage.filter(each -> test.test((Element) each));
    }
    if (arguments.size() != 1) return null;
    Object only = arguments.get(0);
    if (only instanceof Program program) {
      Stage aggregate = phrase.name().equals("local") ? aggregate(program) : null;
      return aggregate != null ? aggregate : withChild(phrase.name(), program);
    }
    if (phrase.name().equals("is")) return Stage.filter(predicate(only));
    return phrase.name().equals("constant") ? Stage.map(each -> only) : null;
  }

  private Stage withTexts(String name, String[] texts) {
    boolean none = texts.length == 0;
    boolean one = texts.length == 1;
    return switch (name) {
      case "V" -> none ? null : Stage.flatMap(each -> graph.vertices((Object[]) texts));
      case "out" -> Stage.flatMap(each -> ((Vertex) each).vertices(Direction.OUT, texts));
      case "in" -> Stage.flatMap(each -> ((Vertex) each).vertices(Direction.IN, texts));
      case "outE" -> Stage.flatMap(each -> ((Vertex) each).edges(Direction.OUT, texts));
      case "inE" -> Stage.flatMap(each -> ((Vertex) each).edges(Direction.IN, texts));
      case "values" -> Stage.flatMap(each -> ((Element) each).values(texts));
      case "properties" -> Stage.flatMap(each -> ((Element) each).properties(texts));
      case "valueMap" -> Stage.map(each -> valueMap((Element) each, texts));
      case "has" -> one ? Stage.filter(each -> ((Element) each).values(texts).hasNext()) : null;
      case "hasNot" -> one ? Stage.filter(each -> !((Element) each).values(texts).hasNext()) : null;
      case "outV" -> none ? Stage.map(each -> ((Edge) each).outVertex()) : null;
      case "inV" -> none ? Stage.map(each -> ((Edge) each).inVertex()) : null;
      case "id" -> none ? Stage.map(each -> ((Element) each).id()) : null;
      case "identity" -> none ? input -> input : null;
      case "unfold" -> none ? Stage.unfold() : null;
      case "select" -> one ? select(texts[0]) : null;
      default -> null;
    };
  }

  private Stage withChild(String name, Program program) {
    Stage child = TAKE_A_CHILD.contains(name) ? local(program) : null;
    if (child == null) return null;
    return switch (name) {
      case "where", "filter" -> Stage.filter(each -> child.from(each).next() != END);
      case "not" -> Stage.filter(each -> child.from(each).next() == END);
      case "map" -> Stage.map(each -> child.from(each).next());
      default -> Stage.flatMap(each -> Stage.iterate(child.from(each)));
    };
  }

  private static Stage coalesce(List<Stage> children) {
    if (children == null) return null;
    return Stage.flatMap(each -> {
      for (Stage child : children) {
        Iterator<Object> results = Stage.iterate(child.from(each));
        if (results.hasNext()) return results;
      }
      return Collections.emptyIterator();
    });
  }

  private static List<Stage> children(List<Object> arguments, Function<Program, Stage> compile) {
    List<Stage> children = new ArrayList<>();
    for (Object argument : arguments) children.add(argument instanceof Program child ? compile.apply(child) : null);
    return children.contains(null) ? null : children;
  }

  private Stage aggregate(Program program) {
    List<Phrase> phrases = program.phrases();
    if (aggregates == null || phrases.size() != 1 || !phrases.get(0).name().equals("aggregate")) return null;
    String[] names = texts(phrases.get(0).arguments());
    Stage key = onlyBy(phrases.get(0));
    if (names == null || names.length != 1 || key == null) return null;
    List<Object> gathered = aggregates.computeIfAbsent(names[0], name -> new ArrayList<>());
    return Stage.filter(each -> {
      Object value = key.from(each).next();
      return value == END || gathered.add(value);
    });
  }

  private Stage select(String name) {
    List<Object> gathered = aggregates == null ? null : aggregates.get(name);
    if (gathered == null) return null;
    return Stage.map(each -> each instanceof Map<?, ?> map && map.containsKey(name) ? map.get(name) : gathered);
  }

  /** A child that starts afresh for each object, so that it may also count, fold, limit and dedup. */
  private Stage local(Program program) {
    List<Phrase> phrases = program.phrases();
    Stage whole = null;
    for (int at = 0; at < phrases.size(); at++) {
      Stage next = at + 1 < phrases.size() ? pair(phrases.get(at), phrases.get(at + 1)) : null;
      if (next != null) at++;
      else next = stateful(phrases.get(at));
      if (next == null) next = stateless(phrases.get(at));
      if (next == null) return null;
      whole = whole == null ? next : whole.then(next);
    }
    return whole;
  }

  /** A child of `union()` or `repeat()`, which keeps its state from one object to the next. */
  private Stage stream(Program program) {
    Stage whole = null;
    for (Phrase phrase : program.phrases()) {
      Stage next = streaming(phrase);
      if (next == null) next = stateless(phrase);
      if (next == null) return null;
      whole = whole == null ? next : whole.then(next);
    }
    return whole;
  }

  /** `hasId()` is here because among TinkerPop's steps it must stay one of them, to narrow a scan. */
  private Stage streaming(Phrase phrase) {
    if (!phrase.modulators().isEmpty()) return null;
    List<Object> arguments = phrase.arguments();
    if (phrase.name().equals("hasId") && arguments.size() == 1 && arguments.get(0) instanceof P<?> given) {
      HasContainer test = new HasContainer(T.id.getAccessor(), given);
      return Stage.filter(each -> test.test((Element) each));
    }
    if (phrase.name().equals("dedup") && arguments.isEmpty()) return Stage.dedup();
    List<Stage> branches = phrase.name().equals("union") ? children(arguments, this::stream) : null;
    return branches == null ? null : Stage.union(branches);
  }

  private Stage stateful(Phrase phrase) {
    List<Object> arguments = phrase.arguments();
    boolean plain = phrase.modulators().isEmpty();
    if (plain && arguments.size() == 1 && arguments.get(0) instanceof Integer count && count >= 0) {
      if (phrase.name().equals("limit")) return Stage.limit(count);
      if (phrase.name().equals("skip")) return Stage.skip(count);
    }
    if (!arguments.isEmpty()) return streaming(phrase);
    return switch (phrase.name()) {
      case "count" -> plain ? Stage.count() : null;
      case "fold" -> plain ? Stage.reduce(all -> all) : null;
      case "groupCount" -> groupCount(onlyBy(phrase));
      case "group" -> group(phrase.modulators());
      case "order" -> order(phrase.modulators());
      default -> streaming(phrase);
    };
  }

  private static Stage groupCount(Stage key) {
    return key == null ? null : Barriers.group(key, members -> (long) members.size());
  }

  /** `group().by(key).by(stateless steps and then fold())`. */
  private Stage group(List<List<Object>> modulators) {
    if (modulators.size() != 2 || modulators.get(1).size() != 2) return null;
    if (!(modulators.get(1).get(1) instanceof Program value)) return null;
    List<Phrase> phrases = value.phrases();
    if (phrases.isEmpty() || !phrases.remove(phrases.size() - 1).head().equals(List.of("fold"))) return null;
    Stage rows = Stage.unfold();
    for (Phrase phrase : phrases) {
      Stage next = stateless(phrase);
      if (next == null) return null;
      rows = rows.then(next);
    }
    Stage folded = rows.then(Stage.reduce(all -> all));
    Stage key = by(modulators.get(0));
    return key == null ? null : Barriers.group(key, members -> folded.from(members).next());
  }

  /** `order().by(child, direction)`. */
  private Stage order(List<List<Object>> modulators) {
    List<Object> by = modulators.size() == 1 ? modulators.get(0) : List.of();
    if (by.size() != 3 || !(by.get(2) instanceof Order direction) || direction == Order.shuffle) return null;
    Stage key = by(by.subList(0, 2));
    return key == null ? null : Barriers.order(key, direction);
  }

  /** Two steps that mean something only together. */
  private Stage pair(Phrase first, Phrase second) {
    if (!first.modulators().isEmpty() || !second.modulators().isEmpty()) return null;
    if (!first.arguments().isEmpty()) return Writes.addVertex(first, second, graph);
    List<Object> arguments = second.arguments();
    if (first.name().equals("emit") && second.name().equals("repeat") && arguments.size() == 1) {
      List<Stage> body = children(arguments, this::stream);
      return body == null ? null : Stage.emitAndRepeat(body.get(0));
    }
    if (!first.name().equals("V") || !second.name().equals("has")) return null;
    if (arguments.size() != 2 || !LookupIndex.KEY.equals(arguments.get(0))) return null;
    Set<String> buckets = LookupStrategy.textsOf(new HasContainer(LookupIndex.KEY, predicate(arguments.get(1))));
    return buckets == null ? null : Stage.flatMap(each -> LookupStrategy.holders(graph.index, buckets));
  }

  /** What a step's one `by()` gives, or the object itself if it has none. */
  private Stage onlyBy(Phrase phrase) {
    List<List<Object>> modulators = phrase.modulators();
    return modulators.isEmpty() ? input -> input : modulators.size() == 1 ? by(modulators.get(0)) : null;
  }

  private Stage project(String[] keys, List<List<Object>> modulators) {
    if (keys == null || keys.length == 0 || keys.length != modulators.size()) return null;
    Map<String, Stage> columns = new LinkedHashMap<>();
    for (int at = 0; at < keys.length; at++) {
      Stage column = by(modulators.get(at));
      if (column == null || columns.put(keys[at], column) != null) return null;
    }
    return Stage.map(each -> {
      Map<String, Object> row = new LinkedHashMap<>();
      for (Map.Entry<String, Stage> column : columns.entrySet()) {
        Object value = column.getValue().from(each).next();
        if (value != END) row.put(column.getKey(), value);
      }
      return row;
    });
  }

  private Stage by(List<Object> modulator) {
    if (!modulator.get(0).equals("by") || modulator.size() > 2) return null;
    if (modulator.size() == 1) return input -> input;
    if (modulator.get(1) == T.id) return Stage.map(each -> ((Element) each).id());
    if (modulator.get(1) instanceof String key) {
      return Stage.map(
          each -> each instanceof Map<?, ?> map ? map.get(key) : ((Element) each).property(key).orElse(END));
    }
    return modulator.get(1) instanceof Program program ? local(program) : null;
  }

  @SuppressWarnings("unchecked")
  private static Map<String, Object> valueMap(Element element, String[] keys) {
    Map<String, Object> map = new LinkedHashMap<>();
    for (Iterator<? extends Property<Object>> all = element.properties(keys); all.hasNext(); ) {
      Property<Object> property = all.next();
      if (!(element instanceof Vertex)) map.put(property.key(), property.value());
      else ((List<Object>) map.computeIfAbsent(property.key(), key -> new ArrayList<>(1))).add(property.value());
    }
    return map;
  }

  @SuppressWarnings("unchecked")
  private static P<Object> predicate(Object given) {
    return given instanceof P ? (P<Object>) given : P.eq(given);
  }

  private static String[] texts(List<Object> arguments) {
    String[] texts = new String[arguments.size()];
    for (int at = 0; at < texts.length; at++) {
      if (!(arguments.get(at) instanceof String text)) return null;
      texts[at] = text;
    }
    return texts;
  }
}
