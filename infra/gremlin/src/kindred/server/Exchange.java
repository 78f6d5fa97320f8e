package kindred.server;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import java.util.List;
import org.apache.tinkerpop.gremlin.process.traversal.util.TraversalInterruptedException;
import org.apache.tinkerpop.gremlin.util.message.ResponseStatusCode;

/** One request and its reply. */
final class Exchange {
  private final Channel channel;
  private final long arrivedNanos = System.nanoTime();
  private final Request request;
  private List<ByteBuf> frames;
  /** Set only while an interrupt would reach this request and no other. */
  private Thread worker;

  Exchange(Channel channel, byte[] frame) {
    this.channel = channel;
    this.request = new Request(frame);
  }

  void run(Engine engine) {
    ResponseStatusCode onFailure = ResponseStatusCode.REQUEST_ERROR_MALFORMED_REQUEST;
    try {
      request.read(engine.graph);
      onFailure = ResponseStatusCode.SERVER_ERROR;
      if (isUnwanted()) throw new InterruptedException();
      setWorker(Thread.currentThread());
      request.traversal.applyStrategies();
      boolean erasing = request.traversal.getSideEffects().exists("erasing");
      frames = engine.run(request.writes, erasing, request::results);
    } catch (InterruptedException | TraversalInterruptedException error) {
      frames = request.failure(ResponseStatusCode.SERVER_ERROR_TIMEOUT, error);
    } catch (Exception | StackOverflowError error) {
      frames = request.failure(onFailure, error);
    } finally {
      setWorker(null);
      Thread.interrupted();
    }
  }

  private synchronized void setWorker(Thread thread) {
    worker = thread;
  }

  private boolean isUnwanted() {
    long waitedMs = (System.nanoTime() - arrivedNanos) / 1_000_000;
    return !channel.isActive() || (request.timeoutMs > 0 && waitedMs > request.timeoutMs);
  }

  synchronized void interruptIfUnwanted() {
    if (worker != null && isUnwanted()) worker.interrupt();
  }

  void reply() {
    channel.eventLoop().execute(() -> {
      for (ByteBuf frame : frames) channel.write(new BinaryWebSocketFrame(frame));
      channel.flush();
    });
  }
}
