export interface Counter {
  next: number;
}

/** The sequence counters of one sender. Fields of one name share them, whatever packet they are in. */
export class SendCounters {
  private readonly byField = new Map<string, Map<string, Counter>>();

  get(field: string, key: string, start = 0): Counter {
    let byKey = this.byField.get(field);
    if (!byKey) this.byField.set(field, (byKey = new Map()));
    let counter = byKey.get(key);
    if (!counter) byKey.set(key, (counter = { next: start }));
    return counter;
  }
}
