package kindred.graph;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.commons.configuration2.BaseConfiguration;
import org.apache.commons.configuration2.Configuration;
import org.apache.tinkerpop.gremlin.process.computer.GraphComputer;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversalSource;
import org.apache.tinkerpop.gremlin.process.traversal.util.DefaultTraversalStrategies;
import org.apache.tinkerpop.gremlin.structure.Edge;
import org.apache.tinkerpop.gremlin.structure.Element;
import org.apache.tinkerpop.gremlin.structure.Graph;
import org.apache.tinkerpop.gremlin.structure.Transaction;
import org.apache.tinkerpop.gremlin.structure.Vertex;
import org.apache.tinkerpop.gremlin.structure.VertexProperty;
import org.apache.tinkerpop.gremlin.structure.util.ElementHelper;
import org.apache.tinkerpop.gremlin.util.iterator.IteratorUtils;

/**
 * A property graph in memory with Neptune's data model: text ids, sets of values, no meta-properties.
 * TinkerGraph would do, but it copies a vertex's whole edge set in each transaction that touches it.
 *
 * <p>It takes no locks. Its caller admits readers, or one writer between `begin` and `end`.
 */
public final class CompactGraph implements Graph {
  private static final Features FEATURES = new NeptuneFeatures();

  public final LookupIndex index = new LookupIndex();
  private final Table<CompactVertex> vertices = new Table<>(Item::id);
  private final Table<CompactEdge> edges = new Table<>(Item::id);
  private final Map<String, String> names = new HashMap<>();
  private final GraphTraversalSource source = new GraphTraversalSource(this, new DefaultTraversalStrategies());
  private Changes changes;
  private long bytes;

  public Changes begin() {
    return changes = new Changes();
  }

  public void end(boolean keep) {
    changes.end(keep);
    if (keep) bytes += changes.growth;
    changes = null;
  }

  Changes changes() {
    if (changes == null) throw new IllegalStateException("A traversal that was taken for a read tried to write.");
    return changes;
  }

  /** The heap that committed elements take. */
  public long bytes() {
    return bytes;
  }

  /** One instance of each key and label. */
  String shared(String name) {
    return names.computeIfAbsent(name, same -> same);
  }

  @Override
  public Vertex addVertex(Object... keyValues) {
    ElementHelper.legalPropertyKeyValueArray(keyValues);
    String id = idIn(keyValues);
    if (vertices.get(id) != null) throw Graph.Exceptions.vertexWithIdAlreadyExists(id);
    String label = ElementHelper.getLabelValue(keyValues).orElse(Vertex.DEFAULT_LABEL);
    return add(new CompactVertex(this, id, shared(label)), keyValues);
  }

  Edge addEdge(String label, CompactVertex from, Vertex to, Object... keyValues) {
    ElementHelper.validateLabel(label);
    ElementHelper.legalPropertyKeyValueArray(keyValues);
    String id = idIn(keyValues);
    if (edges.get(id) != null) throw Graph.Exceptions.edgeWithIdAlreadyExists(id);
    CompactVertex target = to instanceof CompactVertex own ? own : vertices.get(to.id());
    if (target == null) throw new IllegalArgumentException("An edge's vertex does not exist.");
    from.requirePresent();
    target.requirePresent();
    changes().addedEdge = true;
    return add(new CompactEdge(id, shared(label), from, target), keyValues);
  }

  private static String idIn(Object[] keyValues) {
    Object id = ElementHelper.getIdValue(keyValues).orElseGet(() -> UUID.randomUUID().toString());
    if (id instanceof String text) return text;
    throw new IllegalArgumentException("An id must be text.");
  }

  private <I extends Item> I add(I item, Object[] keyValues) {
    insert(item, Item.NO_PAIRS);
    for (int at = 0; at < keyValues.length; at += 2) {
      if (keyValues[at] instanceof String key) item.put(key, keyValues[at + 1], item instanceof Edge);
    }
    return item;
  }

  /** Null if there is none. */
  public CompactVertex vertex(String id) {
    return vertices.get(id);
  }

  /** Adds a vertex whole. The caller vouches that the id is free and that `pairs` repeats no value. */
  public CompactVertex insertVertex(String id, String label, Object[] pairs) {
    return insert(new CompactVertex(this, id, shared(label)), pairs);
  }

  public void insertEdge(String id, String label, CompactVertex from, CompactVertex to, Object[] pairs) {
    changes().addedEdge = true;
    insert(new CompactEdge(id, shared(label), from, to), pairs);
  }

  private <I extends Item> I insert(I item, Object[] pairs) {
    changes().note(item, Footprint.of(item), () -> detach(item));
    attach(item);
    for (int at = 0; at < pairs.length; at += 2) {
      String key = shared((String) pairs[at]);
      pairs[at] = key;
      pairs[at + 1] = item.entered(key, pairs[at + 1]);
      changes.growth += Footprint.ofProperty(key, pairs[at + 1]);
    }
    if (pairs.length > 0) item.pairs = pairs;
    return item;
  }

  void remove(Item item) {
    item.clearPairs();
    changes().note(item, -Footprint.of(item), () -> attach(item));
    changes.dropped = true;
    detach(item);
  }

  private void attach(Item item) {
    item.removed = false;
    if (item instanceof CompactEdge edge) {
      edges.put(edge);
      edge.from.list(edge.label, true).add(edge);
      edge.to.list(edge.label, false).add(edge);
    } else {
      vertices.put((CompactVertex) item);
      index.countUnfiled((CompactVertex) item, 1);
    }
  }

  private void detach(Item item) {
    item.removed = true;
    if (item instanceof CompactEdge edge) {
      edges.remove(edge.id);
      edge.from.list(edge.label, true).remove(edge);
      edge.to.list(edge.label, false).remove(edge);
    } else {
      vertices.remove(item.id);
      index.countUnfiled((CompactVertex) item, -1);
    }
  }

  /** Puts back a stored vertex, outside any transaction. Its edges may have come first. */
  public Item restoreVertex(String id, String label, Object[] pairs) {
    CompactVertex vertex = vertexToRestore(id);
    vertex.label = shared(label);
    index.countUnfiled(vertex, 1);
    for (int at = 0; at < pairs.length; at += 2) {
      if (pairs[at].equals(LookupIndex.KEY) && pairs[at + 1] instanceof String value) {
        pairs[at + 1] = index.add(vertex, value);
      }
    }
    return restore(vertex, pairs);
  }

  public Item restoreEdge(String id, String label, String from, String to, Object[] pairs) {
    CompactEdge edge = new CompactEdge(id, shared(label), vertexToRestore(from), vertexToRestore(to));
    attach(edge);
    return restore(edge, pairs);
  }

  private CompactVertex vertexToRestore(String id) {
    CompactVertex vertex = vertices.get(id);
    if (vertex != null) return vertex;
    vertex = new CompactVertex(this, id, Vertex.DEFAULT_LABEL);
    vertices.put(vertex);
    return vertex;
  }

  private Item restore(Item item, Object[] pairs) {
    bytes += Footprint.of(item);
    for (int at = 0; at < pairs.length; at += 2) {
      pairs[at] = shared((String) pairs[at]);
      bytes += Footprint.ofProperty((String) pairs[at], pairs[at + 1]);
    }
    if (pairs.length > 0) item.pairs = pairs;
    return item;
  }

  @Override
  public Iterator<Vertex> vertices(Object... ids) {
    return find(vertices, ids);
  }

  @Override
  public Iterator<Edge> edges(Object... ids) {
    return find(edges, ids);
  }

  @SuppressWarnings("unchecked")
  private <E> Iterator<E> find(Table<? extends E> all, Object[] ids) {
    if (ids == null) return Collections.emptyIterator();
    if (ids.length == 0) {
      // A writer may add and remove elements while it scans them.
      Iterator<E> each = (Iterator<E>) all.iterator();
      return changes == null ? each : IteratorUtils.list(each).iterator();
    }
    List<E> found = new ArrayList<>(ids.length);
    for (Object id : ids) {
      E element = all.get(id instanceof Element given ? given.id() : id);
      if (element != null) found.add(element);
    }
    return found.iterator();
  }

  /** Without strategies: `mergeV` and `mergeE` build a traversal on this for each row. */
  @Override
  public GraphTraversalSource traversal() {
    return source;
  }

  @Override
  public Features features() {
    return FEATURES;
  }

  @Override
  public <C extends GraphComputer> C compute(Class<C> kind) {
    throw Graph.Exceptions.graphComputerNotSupported();
  }

  @Override
  public GraphComputer compute() {
    throw Graph.Exceptions.graphComputerNotSupported();
  }

  @Override
  public Transaction tx() {
    throw Graph.Exceptions.transactionsNotSupported();
  }

  @Override
  public Variables variables() {
    throw Graph.Exceptions.variablesNotSupported();
  }

  @Override
  public Configuration configuration() {
    return new BaseConfiguration();
  }

  @Override
  public void close() {}

  private static final class NeptuneFeatures implements Features, Features.VertexFeatures {
    @Override
    public VertexFeatures vertex() {
      return this;
    }

    @Override
    public VertexProperty.Cardinality getCardinality(String key) {
      return VertexProperty.Cardinality.set;
    }

    @Override
    public boolean supportsMetaProperties() {
      return false;
    }

    @Override
    public boolean supportsNullPropertyValues() {
      return false;
    }
  }
}
