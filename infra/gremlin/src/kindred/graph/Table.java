package kindred.graph;

import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Objects;
import java.util.function.Function;

/**
 * Finds items by a text of theirs. A HashMap adds an object for each, and writes a reference at a random place of a
 * huge array, which costs the collector more than all the rest of a load. Here only numbers are written at random.
 */
final class Table<T> implements Iterable<T> {
  /** Users choose the texts, and must not be able to choose ones that collide. */
  private static final long SEED = new SecureRandom().nextLong();

  private final Function<T, String> keyOf;
  /** By hash, the first slot of a chain. Slot 0 stands for none. */
  private int[] chains = new int[16];
  /** For each slot, the next in its chain or among the free ones, and then its hash. */
  private int[] links = new int[32];
  private Object[] items = new Object[16];
  private int used = 1;
  private int free;

  Table(Function<T, String> keyOf) {
    this.keyOf = keyOf;
  }

  private static int hash(String key) {
    long hash = SEED;
    for (int at = 0; at < key.length(); at++) {
      hash = (hash ^ key.charAt(at)) * 0x9e3779b97f4a7c15L;
      hash ^= hash >>> 29;
    }
    return (int) (hash ^ hash >>> 32);
  }

  @SuppressWarnings("unchecked")
  private T itemAt(int slot) {
    return (T) items[slot];
  }

  private int find(String key, int hash) {
    int slot = chains[hash & chains.length - 1];
    while (slot != 0 && (links[2 * slot + 1] != hash || !keyOf.apply(itemAt(slot)).equals(key))) slot = links[2 * slot];
    return slot;
  }

  /** Null if there is none. */
  T get(Object key) {
    return key instanceof String text ? itemAt(find(text, hash(text))) : null;
  }

  /** Returns the item that had its key, or null. */
  T put(T item) {
    String key = keyOf.apply(item);
    int hash = hash(key);
    int slot = find(key, hash);
    if (slot == 0) {
      if (free == 0 && used == items.length) grow();
      slot = free == 0 ? used++ : free;
      if (free != 0) free = links[2 * slot];
      links[2 * slot + 1] = hash;
      chain(slot);
    }
    T before = itemAt(slot);
    items[slot] = item;
    return before;
  }

  /** The key must be there. */
  void remove(String key) {
    int hash = hash(key);
    int slot = find(key, hash);
    int before = chains[hash & chains.length - 1];
    if (before == slot) {
      chains[hash & chains.length - 1] = links[2 * slot];
    } else {
      while (links[2 * before] != slot) before = links[2 * before];
      links[2 * before] = links[2 * slot];
    }
    items[slot] = null;
    links[2 * slot] = free;
    free = slot;
  }

  private void chain(int slot) {
    int place = links[2 * slot + 1] & chains.length - 1;
    links[2 * slot] = chains[place];
    chains[place] = slot;
  }

  private void grow() {
    items = Arrays.copyOf(items, 2 * used);
    links = Arrays.copyOf(links, 4 * used);
    chains = new int[2 * used];
    for (int slot = 1; slot < used; slot++) chain(slot);
  }

  @Override
  @SuppressWarnings("unchecked")
  public Iterator<T> iterator() {
    return (Iterator<T>) Arrays.stream(items, 1, used).filter(Objects::nonNull).iterator();
  }
}
