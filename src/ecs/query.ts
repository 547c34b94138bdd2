/** A list that is made again only after an entity has entered or left it. A list that was given out never changes. */
export class Query<Item> {
  readonly #find: () => readonly Item[];
  #items: readonly Item[] | undefined = undefined;

  constructor(find: () => readonly Item[]) {
    this.#find = find;
  }

  get items(): readonly Item[] {
    this.#items ??= this.#find();
    return this.#items;
  }

  invalidate(): void {
    this.#items = undefined;
  }
}
