package kindred.machine;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import kindred.graph.CompactGraph;
import kindred.machine.Program.Phrase;
import org.apache.tinkerpop.gremlin.process.traversal.Merge;
import org.apache.tinkerpop.gremlin.process.traversal.P;
import org.apache.tinkerpop.gremlin.process.traversal.Step;
import org.apache.tinkerpop.gremlin.process.traversal.Traversal;
import org.apache.tinkerpop.gremlin.process.traversal.lambda.ConstantTraversal;
import org.apache.tinkerpop.gremlin.process.traversal.lambda.IdentityTraversal;
import org.apache.tinkerpop.gremlin.process.traversal.step.map.MergeEdgeStep;
import org.apache.tinkerpop.gremlin.process.traversal.step.map.MergeVertexStep;
import org.apache.tinkerpop.gremlin.process.traversal.step.util.HasContainer;
import org.apache.tinkerpop.gremlin.structure.Direction;
import org.apache.tinkerpop.gremlin.structure.Edge;
import org.apache.tinkerpop.gremlin.structure.T;
import org.apache.tinkerpop.gremlin.structure.Vertex;
import org.apache.tinkerpop.gremlin.structure.util.CloseableIterator;
import org.apache.tinkerpop.gremlin.util.iterator.IteratorUtils;

/** Merges that match on the id alone ask the graph. TinkerPop's build a traversal for each row. */
@SuppressWarnings({"rawtypes", "unchecked"})
final class Merges {
  private Merges() {}

  /** `match` is a map, a traversal that gives one, or null for the incoming map. */
  static Step<?, ?> step(boolean ofVertex, Traversal.Admin<?, ?> parent, Object match) {
    Traversal.Admin source =
        match == null ? new IdentityTraversal<>()
            : match instanceof Traversal.Admin given ? given : new ConstantTraversal<>((Map) match);
    return ofVertex ? new OfVertex(parent, source) : new OfEdge(parent, source);
  }

  /** A merge that matches on a given id and otherwise creates from a given map, as a stage. Null for any other. */
  static Stage stage(Phrase phrase, CompactGraph graph) {
    boolean ofVertex = phrase.name().equals("mergeV");
    if (!ofVertex && !phrase.name().equals("mergeE")) return null;
    if (phrase.head().size() != 2 || phrase.modulators().size() != 1) return null;
    List<Object> option = phrase.modulators().get(0);
    if (!(phrase.head().get(1) instanceof Map<?, ?> match && match.get(T.id) instanceof String id)) return null;
    if (option.size() != 3 || option.get(1) != Merge.onCreate) return null;
    if (!(option.get(2) instanceof Map<?, ?> create) || !(create.get(T.label) instanceof String label)) return null;

    List<Object> keyValues = new ArrayList<>(List.of(T.id, id));
    for (Map.Entry<?, ?> entry : create.entrySet()) {
      Object key = entry.getKey();
      if (!ofVertex && (key == T.label || key == Direction.OUT || key == Direction.IN)) continue;
      if (!(key instanceof String || key == T.label) || !Writes.isGiven(entry.getValue())) return null;
      keyValues.add(key);
      keyValues.add(entry.getValue());
    }
    Predicate<Vertex> matches = vertex -> true;
    for (Map.Entry<?, ?> entry : match.entrySet()) {
      if (entry.getKey() == T.id) continue;
      if (!ofVertex || !(entry.getKey() instanceof String key) || create.containsKey(key)) return null;
      if (!(entry.getValue() instanceof String value)) return null;
      keyValues.addAll(List.of(key, value));
      matches = matches.and(new HasContainer(key, P.eq(value))::test);
    }
    Predicate<Vertex> test = matches;
    if (ofVertex) {
      Supplier<Vertex> add = () -> graph.addVertex(keyValues.toArray());
      return Stage.map(each -> orElse(IteratorUtils.filter(graph.vertices(id), test), add));
    }
    if (!(create.get(Direction.OUT) instanceof String from && create.get(Direction.IN) instanceof String to)) {
      return null;
    }
    Supplier<Edge> add = () -> end(graph, from).addEdge(label, end(graph, to), keyValues.toArray());
    return Stage.map(each -> orElse(graph.edges(id), add));
  }

  private static <E> E orElse(Iterator<E> found, Supplier<E> create) {
    return found.hasNext() ? found.next() : create.get();
  }

  private static Vertex end(CompactGraph graph, String id) {
    return orElse(graph.vertices(id), () -> {
      throw new IllegalArgumentException("Vertex id could not be resolved from mergeE: " + id);
    });
  }

  private static String onlyId(Map search) {
    return search != null && search.size() == 1 && search.get(T.id) instanceof String id ? id : null;
  }

  private static final class OfVertex extends MergeVertexStep {
    OfVertex(Traversal.Admin parent, Traversal.Admin match) {
      super(parent, false, match);
    }

    @Override
    protected CloseableIterator<Vertex> searchVertices(Map search) {
      String id = onlyId(search);
      return id == null ? super.searchVertices(search) : CloseableIterator.of(getGraph().vertices(id));
    }
  }

  private static final class OfEdge extends MergeEdgeStep {
    OfEdge(Traversal.Admin parent, Traversal.Admin match) {
      super(parent, false, match);
    }

    @Override
    protected CloseableIterator<Edge> searchEdges(Map search) {
      String id = onlyId(search);
      return id == null ? super.searchEdges(search) : CloseableIterator.of(getGraph().edges(id));
    }
  }
}
