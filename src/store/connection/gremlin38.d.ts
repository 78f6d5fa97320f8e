// The 3.8 driver, under an alias. It has no types of its own, and the same shape as far as Kindred uses it.
declare module 'gremlin38' {
  import gremlin from 'gremlin';
  export default gremlin;
}
