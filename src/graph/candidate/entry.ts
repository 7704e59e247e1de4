/** An entry of a candidate's up-list is the vertex, shifted past three flags. */
export const enum Entry {
  First = 1,
  Open = 2,
  /** Its list goes on far enough before it to reach into another cache line. */
  Far = 4,
  Shift = 3,
}
