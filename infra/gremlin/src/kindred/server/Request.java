package kindred.server;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import kindred.graph.CompactGraph;
import kindred.load.BulkLoad;
import kindred.machine.Program;
import kindred.machine.Translator;
import org.apache.tinkerpop.gremlin.process.remote.traversal.DefaultRemoteTraverser;
import org.apache.tinkerpop.gremlin.process.traversal.Bytecode;
import org.apache.tinkerpop.gremlin.process.traversal.Step;
import org.apache.tinkerpop.gremlin.process.traversal.Traversal;
import org.apache.tinkerpop.gremlin.process.traversal.Traverser;
import org.apache.tinkerpop.gremlin.util.message.RequestMessage;
import org.apache.tinkerpop.gremlin.util.message.ResponseMessage;
import org.apache.tinkerpop.gremlin.util.message.ResponseStatusCode;
import org.apache.tinkerpop.gremlin.util.ser.GraphSONMessageSerializerV3;
import org.apache.tinkerpop.gremlin.util.ser.SerializationException;

/** A frame of the Gremlin Server protocol that asks for one traversal, given as bytecode, and its reply's frames. */
final class Request {
  private static final String MIME_TYPE = "application/vnd.gremlin-v3.0+json";
  private static final GraphSONMessageSerializerV3 GRAPHSON = new GraphSONMessageSerializerV3();
  private static final UnpooledByteBufAllocator HEAP = new UnpooledByteBufAllocator(false);

  static {
    // A load's file is one text.
    GRAPHSON.configure(Map.of("maxStringLength", Integer.MAX_VALUE), null);
  }

  private final byte[] frame;
  private UUID id;
  private int batchSize = 64;
  Traversal.Admin<?, ?> traversal;
  boolean writes;
  long timeoutMs = 30_000;

  Request(byte[] frame) {
    this.frame = frame;
  }

  void read(CompactGraph graph) throws SerializationException {
    int start = 1 + MIME_TYPE.length();
    if (frame.length < start || !new String(frame, 1, frame[0] & 0x3f, US_ASCII).equals(MIME_TYPE)) {
      throw new IllegalArgumentException("This server speaks only " + MIME_TYPE + ".");
    }
    RequestMessage message = GRAPHSON.deserializeRequest(Unpooled.wrappedBuffer(frame, start, frame.length - start));
    id = message.getRequestId();
    Map<String, Object> arguments = message.getArgs();
    if (arguments.containsKey("session")) throw new IllegalArgumentException("This server has no sessions.");
    if (!"bytecode".equals(message.getOp()) || !(arguments.get("gremlin") instanceof Bytecode bytecode)) {
      throw Translator.noScripts();
    }
    if (arguments.get("evaluationTimeout") instanceof Number given) timeoutMs = given.longValue();
    if (arguments.get("batchSize") instanceof Number given) batchSize = Math.max(1, given.intValue());

    Translator translator = new Translator(graph);
    Program program = translator.read(bytecode);
    BulkLoad load = bulkLoad(program);
    writes = load != null || translator.writes();
    traversal = load == null
        ? translator.translate(program)
        : graph.traversal().inject(0).flatMap(once -> load.addTo(graph).iterator()).asAdmin();
  }

  /** Null unless the whole traversal is a call of that service. */
  private static BulkLoad bulkLoad(Program program) {
    if (program.instructions().size() != 1) return null;
    List<Object> step = program.instructions().get(0);
    boolean isCall = step.size() == 3 && step.get(0).equals("call") && BulkLoad.SERVICE.equals(step.get(1));
    return isCall && step.get(2) instanceof Map<?, ?> parameters ? new BulkLoad(parameters) : null;
  }

  /** Runs the traversal to its end. Nothing is sent meanwhile, since it may yet be rolled back. */
  List<ByteBuf> results() throws SerializationException {
    Step<?, ?> last = traversal.getEndStep();
    if (!last.hasNext()) return List.of(write(ResponseMessage.build(id).code(ResponseStatusCode.NO_CONTENT)));
    List<ByteBuf> frames = new ArrayList<>();
    for (boolean more = true; more; ) {
      List<Traverser<?>> batch = new ArrayList<>();
      for (; more && batch.size() < batchSize; more = last.hasNext()) {
        Traverser<?> next = last.next();
        batch.add(new DefaultRemoteTraverser<>(next.get(), next.bulk()));
      }
      ResponseStatusCode code = more ? ResponseStatusCode.PARTIAL_CONTENT : ResponseStatusCode.SUCCESS;
      frames.add(write(ResponseMessage.build(id).code(code).result(batch)));
    }
    return frames;
  }

  List<ByteBuf> failure(ResponseStatusCode code, Throwable error) {
    String message = error.getMessage() == null ? error.getClass().getSimpleName() : error.getMessage();
    ResponseMessage.Builder reply = ResponseMessage.build(id).code(code).statusMessage(message);
    try {
      return List.of(write(reply.statusAttribute("exceptions", List.of(error.getClass().getName()))));
    } catch (SerializationException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  private static ByteBuf write(ResponseMessage.Builder reply) throws SerializationException {
    return GRAPHSON.serializeResponseAsBinary(reply.create(), HEAP);
  }
}
