package kindred.load;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import kindred.graph.CompactGraph;
import kindred.graph.CompactVertex;
import kindred.load.LoadFile.Row;

/** New customers with their identifiers, from the loader's files. The other end is src/store/local-loader.ts. */
public final class BulkLoad {
  /** Asked for as `g.call(SERVICE, parameters)`. */
  public static final String SERVICE = "kindred.load";

  private final String tombstonePrefix;
  private final List<Row> customers;
  private final Map<String, Row> identifiers = new HashMap<>();
  private final List<Row> edges;

  /** Parses the files, which needs no turn at the graph. */
  public BulkLoad(Map<?, ?> parameters) {
    tombstonePrefix = text(parameters, "tombstonePrefix");
    customers = file(parameters, "customers").vertices();
    for (Row row : file(parameters, "identifiers").vertices()) identifiers.putIfAbsent(row.id(), row);
    edges = file(parameters, "edges").edges();

    Set<String> ids = new HashSet<>();
    for (Row row : customers) {
      if (!ids.add(row.id())) throw new IllegalArgumentException("A customer has two rows.");
    }
    for (Row row : edges) {
      if (!ids.contains(row.from())) throw new IllegalArgumentException("An edge is from none of the customers.");
    }
  }

  private static LoadFile file(Map<?, ?> parameters, String name) {
    return new LoadFile(name, text(parameters, name));
  }

  private static String text(Map<?, ?> parameters, String name) {
    if (parameters.get(name) instanceof String text) return text;
    throw new IllegalArgumentException(SERVICE + " needs " + name + ", as text.");
  }

  /** Call it as the writer. Returns the customers who exist or were erased, of whom it writes nothing. */
  public List<String> addTo(CompactGraph graph) {
    List<String> refused = new ArrayList<>();
    Map<String, CompactVertex> accepted = new HashMap<>();
    for (Row row : customers) {
      if (graph.vertex(row.id()) != null || graph.vertex(tombstonePrefix + row.id()) != null) refused.add(row.id());
      else accepted.put(row.id(), graph.insertVertex(row.id(), row.label(), row.pairs()));
    }
    for (Row row : edges) {
      CompactVertex from = accepted.get(row.from());
      if (from == null || graph.edges(row.id()).hasNext()) continue;
      graph.insertEdge(row.id(), row.label(), from, identifier(graph, row.to()), row.pairs());
    }
    return refused;
  }

  private CompactVertex identifier(CompactGraph graph, String id) {
    CompactVertex existing = graph.vertex(id);
    if (existing != null) return existing;
    Row row = identifiers.get(id);
    if (row == null) throw new IllegalArgumentException("An edge leads to no identifier.");
    return graph.insertVertex(row.id(), row.label(), row.pairs());
  }
}
