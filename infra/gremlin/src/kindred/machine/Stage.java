package kindred.machine;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.apache.tinkerpop.gremlin.process.traversal.util.TraversalInterruptedException;

/** A lazy step from plain objects to plain objects. Each `open` starts with fresh state. */
interface Stage {
  /** What a flow gives from its end on. Null is a value in Gremlin. */
  Object END = new Object();

  interface Flow {
    Object next();
  }

  Flow open(Flow input);

  default Stage then(Stage next) {
    return input -> next.open(open(input));
  }

  default Flow from(Object start) {
    return open(once(start));
  }

  private static Flow once(Object value) {
    return new Flow() {
      private Object held = value;

      @Override
      public Object next() {
        Object given = held;
        held = END;
        return given;
      }
    };
  }

  /** A function that gives END drops the object. */
  static Stage map(UnaryOperator<Object> function) {
    return input -> () -> {
      for (Object each; (each = input.next()) != END; ) {
        Object result = function.apply(each);
        if (result != END) return result;
      }
      return END;
    };
  }

  static Stage filter(Predicate<Object> test) {
    return map(each -> test.test(each) ? each : END);
  }

  static Stage flatMap(Function<Object, Iterator<?>> function) {
    return input -> new Flow() {
      private Iterator<?> current = Collections.emptyIterator();

      @Override
      public Object next() {
        while (!current.hasNext()) {
          if (Thread.interrupted()) throw new TraversalInterruptedException();
          Object each = input.next();
          if (each == END) return END;
          current = function.apply(each);
        }
        return current.next();
      }
    };
  }

  static Stage dedup() {
    return input -> filter(new HashSet<>()::add).open(input);
  }

  static Stage limit(long most) {
    return input -> new Flow() {
      private long left = most;

      @Override
      public Object next() {
        return left-- > 0 ? input.next() : END;
      }
    };
  }

  static Stage skip(long count) {
    return input -> {
      for (long left = count; left > 0; left--) if (input.next() == END) return () -> END;
      return input;
    };
  }

  /** The branches must be streams: stages that keep no object back, and go on when their input has more after an END. */
  static Stage union(List<Stage> streams) {
    return input -> {
      List<Feed> branches = streams.stream().map(Feed::new).toList();
      return () -> {
        while (true) {
          for (Feed branch : branches) {
            Object result = branch.next();
            if (result != END) return result;
          }
          Object each = input.next();
          if (each == END) return END;
          for (Feed branch : branches) branch.add(each);
        }
      };
    };
  }

  /** `emit().repeat(stream)`, breadth first. */
  static Stage emitAndRepeat(Stage stream) {
    return input -> {
      Feed body = new Feed(stream);
      return () -> {
        if (Thread.interrupted()) throw new TraversalInterruptedException();
        Object each = input.next();
        if (each == END) each = body.next();
        if (each != END) body.add(each);
        return each;
      };
    };
  }

  /** A stream that is given its input bit by bit. */
  final class Feed {
    private final LinkedList<Object> waiting = new LinkedList<>();
    private final Flow output;

    Feed(Stage stream) {
      output = stream.open(() -> waiting.isEmpty() ? END : waiting.removeFirst());
    }

    void add(Object each) {
      waiting.add(each);
    }

    Object next() {
      return output.next();
    }
  }

  static Stage count() {
    return input -> {
      long count = 0;
      while (input.next() != END) count++;
      return once(count);
    };
  }

  /** Makes one object of the whole input. */
  static Stage reduce(Function<List<Object>, Object> function) {
    return input -> {
      List<Object> all = new ArrayList<>();
      for (Object each; (each = input.next()) != END; ) all.add(each);
      return once(function.apply(all));
    };
  }

  static Stage unfold() {
    return flatMap(each ->
        each instanceof Iterable<?> items ? items.iterator()
            : each instanceof Map<?, ?> map ? map.entrySet().iterator() : Collections.singleton(each).iterator());
  }

  static Iterator<Object> iterate(Flow flow) {
    return new Iterator<>() {
      private Object ahead;
      private boolean looked;

      @Override
      public boolean hasNext() {
        if (!looked) ahead = flow.next();
        looked = true;
        return ahead != END;
      }

      @Override
      public Object next() {
        if (!hasNext()) throw new NoSuchElementException();
        looked = false;
        return ahead;
      }
    };
  }
}
