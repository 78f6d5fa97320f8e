package kindred.machine;

import java.util.List;
import java.util.Map;
import kindred.graph.CompactGraph;
import kindred.machine.Program.Phrase;
import org.apache.tinkerpop.gremlin.process.traversal.Traversal;
import org.apache.tinkerpop.gremlin.structure.Element;
import org.apache.tinkerpop.gremlin.structure.T;
import org.apache.tinkerpop.gremlin.structure.Vertex;
import org.apache.tinkerpop.gremlin.structure.VertexProperty.Cardinality;

/** Compiles writes of given values to stages. Each method gives null for any other step. */
final class Writes {
  private Writes() {}

  /** `property(key, value)`, with or without a cardinality. */
  static Stage property(List<Object> arguments) {
    int size = arguments.size();
    if (size < 2 || size > 3 || !(arguments.get(size - 2) instanceof String key)) return null;
    Object value = arguments.get(size - 1);
    if (!isGiven(value)) return null;
    if (size == 2) return Stage.filter(each -> ((Element) each).property(key, value) != null);
    if (!(arguments.get(0) instanceof Cardinality cardinality)) return null;
    return Stage.filter(each -> ((Vertex) each).property(cardinality, key, value) != null);
  }

  /** `addV(label).property(T.id, id)`. */
  static Stage addVertex(Phrase first, Phrase second, CompactGraph graph) {
    List<Object> named = second.arguments();
    if (!first.name().equals("addV") || !second.name().equals("property")) return null;
    if (first.arguments().size() != 1 || !(first.arguments().get(0) instanceof String label)) return null;
    if (named.size() != 2 || named.get(0) != T.id || !(named.get(1) instanceof String id)) return null;
    return Stage.map(each -> graph.addVertex(T.id, id, T.label, label));
  }

  static boolean isGiven(Object value) {
    return value != null && !(value instanceof Program || value instanceof Traversal || value instanceof Map);
  }
}
