package kindred.server;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import kindred.graph.CompactGraph;
import kindred.load.BulkLoad;
import kindred.machine.Program;
import kindred.machine.Translator;
import org.apache.tinkerpop.gremlin.process.traversal.Traversal;
import org.apache.tinkerpop.shaded.jackson.core.JsonParser;
import org.apache.tinkerpop.shaded.jackson.core.JsonToken;

/** A frame of the Gremlin Server protocol that asks for one traversal, given as bytecode. */
final class Request {
  private static final String MIME_TYPE = "application/vnd.gremlin-v3.0+json";

  private final byte[] frame;
  /** Known as soon as it is read, so that an error in what follows can name it. */
  String id;
  private Program program;
  Traversal.Admin<?, ?> traversal;
  boolean writes;
  long timeoutMs = 30_000;
  int batchSize = 64;

  Request(byte[] frame) {
    this.frame = frame;
  }

  void read(CompactGraph graph) throws IOException {
    int start = 1 + MIME_TYPE.length();
    if (frame.length < start || !new String(frame, 1, frame[0] & 0x3f, US_ASCII).equals(MIME_TYPE)) {
      throw new IllegalArgumentException("This server speaks only " + MIME_TYPE + ".");
    }
    Translator translator = new Translator(graph);
    String operation = null;
    try (JsonParser json = GraphSon.JSON.createParser(frame, start, frame.length - start)) {
      ValueReader values = new ValueReader(json, translator);
      values.expect(JsonToken.START_OBJECT);
      for (String field; (field = json.nextFieldName()) != null; ) {
        switch (field) {
          case "requestId" -> id = String.valueOf(values.next());
          case "op" -> operation = String.valueOf(values.next());
          case "args" -> readArguments(json, values);
          default -> values.skip();
        }
      }
    }
    if (!"bytecode".equals(operation) || program == null) throw noScripts();
    BulkLoad load = bulkLoad();
    writes = load != null || translator.writes();
    traversal = load == null
        ? translator.translate(program)
        : graph.traversal().inject(0).flatMap(once -> load.addTo(graph).iterator()).asAdmin();
  }

  /** Null unless the whole traversal is a call of that service. */
  private BulkLoad bulkLoad() {
    if (program.instructions().size() != 1) return null;
    List<Object> step = program.instructions().get(0);
    boolean isCall = step.size() == 3 && step.get(0).equals("call") && BulkLoad.SERVICE.equals(step.get(1));
    return isCall && step.get(2) instanceof Map<?, ?> parameters ? new BulkLoad(parameters) : null;
  }

  private void readArguments(JsonParser json, ValueReader values) throws IOException {
    values.expect(JsonToken.START_OBJECT);
    for (String field; (field = json.nextFieldName()) != null; ) {
      switch (field) {
        case "gremlin" -> program = values.nextProgram();
        case "evaluationTimeout" -> timeoutMs = ((Number) values.next()).longValue();
        case "batchSize" -> batchSize = Math.max(1, ((Number) values.next()).intValue());
        case "session" -> throw new IllegalArgumentException("This server has no sessions.");
        default -> values.skip();
      }
    }
  }

  static IllegalArgumentException noScripts() {
    return new IllegalArgumentException("This server runs bytecode, and no scripts or lambdas.");
  }
}
