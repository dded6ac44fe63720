/** What the next save will do with an entity. */
export enum EntityState {
  /** Nothing: the context does not track it. */
  Detached = 'Detached',
  Unchanged = 'Unchanged',
  Added = 'Added',
  Modified = 'Modified',
  Deleted = 'Deleted',
}
