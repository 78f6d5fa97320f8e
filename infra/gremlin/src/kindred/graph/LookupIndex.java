package kindred.graph;

import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.NoSuchElementException;
import org.apache.tinkerpop.gremlin.structure.Vertex;

/** The vertices that hold each text value of `lookup`, in linked lists that may change while they are read. */
public final class LookupIndex {
  public static final String KEY = "lookup";

  static final class Posting {
    String value;
    /** Null once removed. `next` stays, for an iterator that stands here. */
    CompactVertex vertex;
    Posting previous;
    Posting next;
    /** The same vertex's next posting. */
    Posting sibling;
  }

  private final Table<Posting> heads = new Table<>(posting -> posting.value);
  /** By label, how many vertices hold no value. */
  private final Map<String, int[]> unfiled = new HashMap<>();

  void countUnfiled(CompactVertex vertex, int change) {
    unfiled.computeIfAbsent(vertex.label, label -> new int[1])[0] += change;
  }

  /** False if every vertex with this label holds a value. */
  public boolean hasUnfiled(String label) {
    return unfiled.containsKey(label) && unfiled.get(label)[0] > 0;
  }

  /** Returns the one instance of the value that all its holders share. */
  String add(CompactVertex vertex, String value) {
    if (vertex.postings == null) countUnfiled(vertex, -1);
    Posting posting = new Posting();
    posting.value = value;
    posting.next = heads.put(posting);
    if (posting.next != null) {
      posting.next.previous = posting;
      posting.value = posting.next.value;
    }
    posting.vertex = vertex;
    posting.sibling = vertex.postings;
    vertex.postings = posting;
    return posting.value;
  }

  void remove(CompactVertex vertex, String value) {
    Posting before = null;
    Posting posting = vertex.postings;
    for (; !posting.value.equals(value); posting = posting.sibling) before = posting;
    if (before == null) vertex.postings = posting.sibling;
    else before.sibling = posting.sibling;
    if (vertex.postings == null) countUnfiled(vertex, 1);

    if (posting.next != null) posting.next.previous = posting.previous;
    if (posting.previous != null) posting.previous.next = posting.next;
    else if (posting.next != null) heads.put(posting.next);
    else heads.remove(value);
    posting.vertex = null;
  }

  public Iterator<Vertex> holders(String value) {
    return new Iterator<>() {
      private Posting cursor = heads.get(value);

      @Override
      public boolean hasNext() {
        while (cursor != null && cursor.vertex == null) cursor = cursor.next;
        return cursor != null;
      }

      @Override
      public Vertex next() {
        if (!hasNext()) throw new NoSuchElementException();
        Vertex vertex = cursor.vertex;
        cursor = cursor.next;
        return vertex;
      }
    };
  }
}
