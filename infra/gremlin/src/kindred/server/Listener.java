package kindred.server;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.epoll.Epoll;
import io.netty.handler.codec.http.websocketx.WebSocketFrameAggregator;
import java.lang.reflect.Field;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;
import kindred.Parent;
import org.apache.commons.configuration2.BaseConfiguration;
import org.apache.tinkerpop.gremlin.server.GremlinServer;
import org.apache.tinkerpop.gremlin.server.Settings;
import org.apache.tinkerpop.gremlin.server.channel.WebSocketChannelizer;
import org.apache.tinkerpop.gremlin.server.util.ServerGremlinExecutor;
import org.apache.tinkerpop.gremlin.structure.Graph;
import org.apache.tinkerpop.gremlin.tinkergraph.structure.TinkerGraph;
import org.apache.tinkerpop.gremlin.tinkergraph.structure.TinkerTransactionGraph;
import org.apache.tinkerpop.gremlin.util.Gremlin;
import org.apache.tinkerpop.gremlin.util.ser.GraphSONMessageSerializerV3;

/** Starts Gremlin Server on loopback, with no script engine. Its methods return the port. */
public final class Listener {
  private static final int LARGEST_REQUEST = 64 << 20;

  private final Options options = new Options();

  public Listener(int port, String secret) {
    Settings.SerializerSettings graphson = new Settings.SerializerSettings();
    graphson.className = GraphSONMessageSerializerV3.class.getName();
    options.serializers = List.of(graphson);
    options.host = "127.0.0.1";
    options.port = port;
    options.secret = secret;
    options.scriptEngines = new HashMap<>();
    options.channelizer = Pipeline.class.getName();
    options.maxContentLength = LARGEST_REQUEST;
    options.useEpollEventLoop = Epoll.isAvailable();
    options.threadPoolWorker = 1;
    options.gremlinPool = 1;
  }

  public int serve(Engine engine, int workers) throws Exception {
    options.dispatcher = new Dispatcher(engine, workers);
    return start(new GremlinServer(options));
  }

  /** TinkerPop's own graph and request handling, in memory: what tests compare ours with. */
  public int serveStock(int workers) throws Exception {
    BaseConfiguration configuration = new BaseConfiguration();
    configuration.setProperty("gremlin.tinkergraph.defaultVertexPropertyCardinality", "set");
    // That release's transactions take an id that was dropped, and is written again, for a conflict.
    Graph graph = Gremlin.version().equals("3.7.1")
        ? TinkerGraph.open(configuration)
        : TinkerTransactionGraph.open(configuration);
    options.gremlinPool = workers;
    GremlinServer server = new GremlinServer(options);
    server.getServerGremlinExecutor().getGraphManager().putGraph("graph", graph);
    server.getServerGremlinExecutor().getGraphManager().putTraversalSource("g", graph.traversal());
    return start(server);
  }

  private int start(GremlinServer server) throws Exception {
    try {
      server.start().join();
    } catch (CompletionException error) {
      throw Parent.fatal("The local graph cannot listen on port " + options.port + ": it is taken or not allowed.");
    }
    // Gremlin Server does not say which port it was given, and choosing one beforehand is a race.
    // The field's name differs between releases.
    Stream<Field> fields = Stream.of(GremlinServer.class.getDeclaredFields());
    Field channel = fields.filter(field -> field.getType() == Channel.class).findFirst().orElseThrow();
    channel.setAccessible(true);
    return ((InetSocketAddress) ((Channel) channel.get(server)).localAddress()).getPort();
  }

  private static final class Options extends Settings {
    String secret;
    ChannelHandler dispatcher;
  }

  /** Gremlin Server makes this from its name. */
  public static final class Pipeline extends WebSocketChannelizer {
    private Options options;

    @Override
    public void init(ServerGremlinExecutor executor) {
      super.init(executor);
      options = (Options) executor.getSettings();
    }

    @Override
    public void finalize(ChannelPipeline pipeline) {
      pipeline.addAfter(PIPELINE_HTTP_REQUEST_DECODER, "gate", new Gate(options.secret));
      if (options.dispatcher == null) return;
      // Ours takes the place of all that follows the WebSocket, so no request can reach a script or a session.
      while (pipeline.last() != pipeline.get(PIPELINE_REQUEST_HANDLER)) pipeline.removeLast();
      pipeline.remove(PIPELINE_WEBSOCKET_SERVER_COMPRESSION);
      pipeline.addLast(new WebSocketFrameAggregator(LARGEST_REQUEST));
      pipeline.addLast(options.dispatcher);
    }
  }
}
