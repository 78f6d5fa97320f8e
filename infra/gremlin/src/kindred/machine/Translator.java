package kindred.machine;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import kindred.graph.CompactGraph;
import kindred.machine.Program.Phrase;
import org.apache.tinkerpop.gremlin.process.traversal.Bytecode;
import org.apache.tinkerpop.gremlin.process.traversal.Step;
import org.apache.tinkerpop.gremlin.process.traversal.Traversal;
import org.apache.tinkerpop.gremlin.process.traversal.TraversalStrategies;
import org.apache.tinkerpop.gremlin.process.traversal.TraversalStrategy;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversal;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversalSource;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.__;
import org.apache.tinkerpop.gremlin.process.traversal.lambda.CardinalityValueTraversal;
import org.apache.tinkerpop.gremlin.process.traversal.step.filter.HasStep;
import org.apache.tinkerpop.gremlin.process.traversal.step.map.GraphStep;
import org.apache.tinkerpop.gremlin.process.traversal.strategy.TraversalStrategyProxy;
import org.apache.tinkerpop.gremlin.process.traversal.strategy.decoration.OptionsStrategy;
import org.apache.tinkerpop.gremlin.process.traversal.util.DefaultTraversalStrategies;
import org.apache.tinkerpop.gremlin.structure.Graph;
import org.apache.tinkerpop.gremlin.structure.T;
import org.apache.tinkerpop.gremlin.structure.VertexProperty;
import org.apache.tinkerpop.gremlin.util.function.Lambda;

/**
 * Turns one request's bytecode into a traversal for TinkerPop's machine.
 *
 * <p>Steps run as they are written. TinkerPop's optimising strategies take longer to apply than Kindred's
 * traversals take to run, and the barriers that they add read past a `limit()`.
 */
public final class Translator {
  /** Steps that reach files, services or graph computers, and methods that are no steps. */
  private static final Set<String> REFUSED =
      Set.of("io", "read", "write", "call", "program", "subgraph", "iterate", "pageRank", "peerPressure",
          "connectedComponent", "shortestPath");
  /** With one of these in a request, no steps may be fused. */
  private static final Set<String> SEE_EVERY_STEP =
      Set.of("path", "simplePath", "cyclicPath", "tree", "otherV", "match");
  private static final Set<String> SOURCE_OPTIONS = Set.of("withSideEffect", "withSack", "withBulk", "withPath");

  private static final Overloads OPTIONS =
      new Overloads(GraphTraversalSource.class, GraphTraversalSource.class, SOURCE_OPTIONS::contains);
  private static final Overloads STARTS =
      new Overloads(GraphTraversalSource.class, GraphTraversal.class, name -> !REFUSED.contains(name));
  private static final Overloads STEPS =
      new Overloads(GraphTraversal.class, GraphTraversal.class, name -> !REFUSED.contains(name));

  /** Standard strategies that some steps cannot do without. A request's needs are bits in this order. */
  private static final List<String> ON_DEMAND = List.of("ConnectiveStrategy", "ProfileStrategy");
  private static final int CONNECTIVES = 1;
  private static final int PROFILE = 2;
  /** TinkerPop 3.8 builds placeholders, which this strategy turns into steps. */
  private static final String ALWAYS = "GValueReductionStrategy";
  private static final Map<Integer, TraversalStrategies> STRATEGIES = new ConcurrentHashMap<>();

  private final CompactGraph graph;
  private final Stages stages;
  private boolean writes;
  private boolean needsEveryStep;
  private int needs;

  public Translator(CompactGraph graph) {
    this.graph = graph;
    stages = Stages.forParts(graph);
  }

  public boolean writes() {
    return writes;
  }

  public static IllegalArgumentException noScripts() {
    return new IllegalArgumentException("This server runs bytecode, and no scripts or lambdas.");
  }

  /** Must see a request before `translate`. */
  public Program read(Bytecode bytecode) {
    return (Program) argument(bytecode);
  }

  private List<List<Object>> read(List<Bytecode.Instruction> instructions) {
    List<List<Object>> read = new ArrayList<>(instructions.size());
    for (Bytecode.Instruction instruction : instructions) {
      List<Object> parts = new ArrayList<>(List.of(instruction.getOperator()));
      for (Object each : instruction.getArguments()) parts.add(argument(each));
      read.add(parts);
    }
    return read;
  }

  private Object argument(Object given) {
    if (given instanceof Lambda || given instanceof Class) throw noScripts();
    if (given instanceof Bytecode code) {
      return survey(new Program(read(code.getSourceInstructions()), read(code.getStepInstructions())));
    }
    if (given instanceof Map<?, ?> map) {
      @SuppressWarnings("unchecked")
      Map<Object, Object> entries = (Map<Object, Object>) map;
      entries.replaceAll((key, value) -> argument(value));
    }
    return given;
  }

  /** What `g.with()` sends. A driver repeats those that matter among the request's arguments. */
  private static boolean isForDriver(List<Object> option) {
    if (!option.get(0).equals("withStrategies") || option.size() != 2) return option.get(0).equals("with");
    return option.get(1) instanceof TraversalStrategyProxy<?> proxy
        ? proxy.getStrategyClass() == OptionsStrategy.class
        : option.get(1) instanceof OptionsStrategy;
  }

  /** Gives what stands for the program as an argument. */
  private Object survey(Program program) {
    String previous = "";
    for (List<Object> instruction : program.instructions()) {
      String name = (String) instruction.get(0);
      // TinkerPop hands an id back to the step that adds the element, past any properties between.
      needsEveryStep |= previous.equals("property") && name.equals(previous) && instruction.contains(T.id);
      previous = name;
      switch (name) {
        case "addV", "addE", "mergeV", "mergeE", "property", "drop" -> writes = true;
        case "and", "or" -> needs |= instruction.size() == 1 ? CONNECTIVES : 0;
        case "profile" -> needs |= PROFILE;
        default -> needsEveryStep |= SEE_EVERY_STEP.contains(name);
      }
    }
    // How drivers send `Cardinality.single(value)` in a merge's map.
    List<Object> option = program.options().isEmpty() ? null : program.options().get(0);
    if (option == null || !option.get(0).equals("CardinalityValueTraversal")) return program;
    return new CardinalityValueTraversal(VertexProperty.Cardinality.valueOf(option.get(1).toString()), option.get(2));
  }

  public Traversal.Admin<?, ?> translate(Program program) {
    needsEveryStep |= needs != 0;
    Object source = graph.traversal();
    for (List<Object> option : program.options()) {
      if (!isForDriver(option)) source = OPTIONS.call(source, resolve(option));
    }
    Stage whole = needsEveryStep || source != graph.traversal() ? null : Stages.whole(graph, program);
    Traversal.Admin<?, ?> traversal = whole == null ? inParts(source, program) : graph.traversal().inject(0).asAdmin();
    if (whole != null) traversal.addStep(new StageStep(traversal, whole));

    TraversalStrategies strategies = STRATEGIES.computeIfAbsent(needs, Translator::strategies);
    if (source != graph.traversal()) {
      // Options such as withSack() are kept as strategies.
      strategies = strategies.clone();
      for (TraversalStrategy<?> each : traversal.getStrategies()) strategies.addStrategies(each);
    }
    traversal.setStrategies(strategies);
    return traversal;
  }

  private Traversal.Admin<?, ?> inParts(Object source, Program program) {
    List<Phrase> phrases = program.phrases();
    Phrase first = phrases.get(0);
    Traversal.Admin<?, ?> traversal = ((Traversal<?, ?>) STARTS.call(source, resolve(first.head()))).asAdmin();
    for (List<Object> modulator : first.modulators()) STEPS.call(traversal, resolve(modulator));
    append(traversal, phrases.subList(1, phrases.size()));
    LookupStrategy.narrowUnfiled(program, traversal, graph);
    return traversal;
  }

  private Traversal.Admin<?, ?> append(Traversal.Admin<?, ?> traversal, List<Phrase> phrases) {
    Stage run = null;
    for (Phrase phrase : phrases) {
      boolean standard = needsEveryStep || (run == null && narrowsScan(phrase, traversal));
      Stage stage = standard ? null : stages.stateless(phrase);
      if (stage != null) {
        run = run == null ? stage : run.then(stage);
        continue;
      }
      if (run != null) traversal.addStep(new StageStep(traversal, run));
      run = null;
      addStep(traversal, resolve(phrase.head()));
      for (List<Object> modulator : phrase.modulators()) STEPS.call(traversal, resolve(modulator));
    }
    return run == null ? traversal : traversal.addStep(new StageStep(traversal, run));
  }

  /** Such a step stays TinkerPop's, for LookupStrategy to find. */
  private static boolean narrowsScan(Phrase phrase, Traversal.Admin<?, ?> traversal) {
    Step<?, ?> last = traversal.getEndStep();
    boolean comparesValue = phrase.name().equals("has") && phrase.head().size() > 2;
    return comparesValue && (last instanceof GraphStep || last instanceof HasStep);
  }

  private static void addStep(Traversal.Admin<?, ?> traversal, List<Object> instruction) {
    Object name = instruction.get(0);
    Object match = instruction.size() == 2 ? instruction.get(1) : null;
    if ((name.equals("mergeV") || name.equals("mergeE")) && (match != null || instruction.size() == 1)) {
      traversal.addStep(Merges.step(name.equals("mergeV"), traversal, match));
    } else {
      STEPS.call(traversal, instruction);
    }
  }

  /** Builds an instruction's children, in place. */
  private List<Object> resolve(List<Object> instruction) {
    for (int at = 1; at < instruction.size(); at++) {
      if (!(instruction.get(at) instanceof Program child)) continue;
      if (!child.options().isEmpty()) throw new IllegalArgumentException("A child traversal must start from __.");
      instruction.set(at, append(__.start().asAdmin(), child.phrases()));
    }
    return instruction;
  }

  private static TraversalStrategies strategies(int needs) {
    TraversalStrategies chosen = new DefaultTraversalStrategies().addStrategies(new LookupStrategy());
    for (TraversalStrategy<?> strategy : TraversalStrategies.GlobalCache.getStrategies(Graph.class)) {
      String name = strategy.getClass().getSimpleName();
      int bit = ON_DEMAND.indexOf(name);
      if (name.equals(ALWAYS) || (bit >= 0 && (needs >> bit & 1) == 1)) chosen.addStrategies(strategy);
    }
    return chosen;
  }
}
