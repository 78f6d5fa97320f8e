package kindred.machine;

import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import kindred.graph.CompactGraph;
import kindred.graph.LookupIndex;
import org.apache.tinkerpop.gremlin.process.traversal.Compare;
import org.apache.tinkerpop.gremlin.process.traversal.Contains;
import org.apache.tinkerpop.gremlin.process.traversal.Step;
import org.apache.tinkerpop.gremlin.process.traversal.Traversal;
import org.apache.tinkerpop.gremlin.process.traversal.TraversalStrategy;
import org.apache.tinkerpop.gremlin.process.traversal.step.filter.HasStep;
import org.apache.tinkerpop.gremlin.process.traversal.step.map.GraphStep;
import org.apache.tinkerpop.gremlin.process.traversal.step.util.HasContainer;
import org.apache.tinkerpop.gremlin.process.traversal.strategy.AbstractTraversalStrategy;
import org.apache.tinkerpop.gremlin.process.traversal.util.TraversalHelper;
import org.apache.tinkerpop.gremlin.structure.T;
import org.apache.tinkerpop.gremlin.structure.Vertex;
import org.apache.tinkerpop.gremlin.util.iterator.IteratorUtils;

/** Makes `V().has('lookup', …)` and `V().hasId(…)` lazy reads of an index. */
final class LookupStrategy extends AbstractTraversalStrategy<TraversalStrategy.ProviderOptimizationStrategy>
    implements TraversalStrategy.ProviderOptimizationStrategy {

  @Override
  @SuppressWarnings("unchecked")
  public void apply(Traversal.Admin<?, ?> traversal) {
    for (Step<?, ?> step : traversal.getSteps()) {
      if (step instanceof GraphStep<?, ?> scan && scan.returnsVertex() && scan.getIds() != null) {
        if (scan.getIds().length == 0) narrow((GraphStep<?, Vertex>) scan);
      }
    }
  }

  /** Spares `V().hasLabel(label).hasNot('lookup')`, with which an analysis starts, a scan that can find nothing. */
  @SuppressWarnings("unchecked")
  static void narrowUnfiled(Program program, Traversal.Admin<?, ?> traversal, CompactGraph graph) {
    List<List<Object>> steps = program.instructions();
    if (steps.size() < 3 || !steps.get(0).equals(List.of("V"))) return;
    if (!steps.get(2).equals(List.of("hasNot", LookupIndex.KEY))) return;
    List<Object> test = steps.get(1);
    if (test.size() != 2 || !test.get(0).equals("hasLabel") || !(test.get(1) instanceof String label)) return;
    ((GraphStep<?, Vertex>) traversal.getStartStep())
        .setIteratorSupplier(() -> graph.index.hasUnfiled(label) ? graph.vertices() : Collections.emptyIterator());
  }

  private static void narrow(GraphStep<?, Vertex> scan) {
    CompactGraph graph = (CompactGraph) TraversalHelper.getRootTraversal(scan.getTraversal()).getGraph().orElseThrow();
    for (Step<?, ?> step = scan.getNextStep(); step instanceof HasStep<?> has; step = step.getNextStep()) {
      for (HasContainer test : has.getHasContainers()) {
        boolean byId = T.id.getAccessor().equals(test.getKey());
        Set<String> texts = byId || LookupIndex.KEY.equals(test.getKey()) ? textsOf(test) : null;
        if (texts == null) continue;
        if (texts.isEmpty()) scan.setIteratorSupplier(Collections::emptyIterator);
        else if (byId) scan.setIteratorSupplier(() -> graph.vertices(texts.toArray()));
        else scan.setIteratorSupplier(() -> holders(graph.index, texts));
        has.removeHasContainer(test);
        return;
      }
    }
  }

  /** The values that pass the test, or null unless it names them all and they are text. */
  static Set<String> textsOf(HasContainer test) {
    Object kind = test.getBiPredicate();
    if (kind != Compare.eq && kind != Contains.within) return null;
    Object operand = test.getValue();
    Set<String> texts = new LinkedHashSet<>();
    for (Object value : kind == Compare.eq ? Collections.singleton(operand) : (Collection<?>) operand) {
      if (!(value instanceof String text)) return null;
      texts.add(text);
    }
    return texts;
  }

  static Iterator<Vertex> holders(LookupIndex index, Set<String> values) {
    if (values.size() == 1) return index.holders(values.iterator().next());
    Set<Vertex> seen = new HashSet<>();
    return IteratorUtils.filter(IteratorUtils.flatMap(values.iterator(), index::holders), seen::add);
  }
}
