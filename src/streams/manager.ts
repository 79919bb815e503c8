import type { Application } from './application.js';
import { Component, type ComponentOptions } from './component.js';
import type { ErrorCode } from './events.js';
import { inRange, LARGEST_QUEUE } from './settings.js';

export interface ManagerOptions extends ComponentOptions {
  /** How many items it can hold. 10 by default. */
  slots?: number;
}

export interface Item {
  /** Does one execution's work, and says whether the item is over. */
  run(): boolean;
  released?(): void;
}

/** Holds items in a fixed row of slots. Each goes in the lowest free one, and an execution runs them in slot order. */
export abstract class Manager extends Component<never> {
  private readonly slots: (Item | undefined)[];

  constructor(application: Application, options: ManagerOptions) {
    const slots = inRange(`The slots of manager "${options.name}"`, options.slots ?? 10, 1, LARGEST_QUEUE);
    super(application, options);
    this.slots = new Array<undefined>(slots).fill(undefined);
  }

  /** How many items it holds. */
  get pending(): number {
    return this.slots.filter(Boolean).length;
  }

  protected hold(item: Item, full: ErrorCode): boolean {
    const slot = this.slots.indexOf(undefined);
    if (slot < 0) this.report(full);
    else this.slots[slot] = item;
    return slot >= 0;
  }

  protected override work(): void {
    for (const [slot, item] of this.slots.entries()) if (item?.run()) this.release(slot);
  }

  protected override configAction(): boolean {
    this.shutdownAction();
    return true;
  }

  protected override shutdownAction(): void {
    for (const slot of this.slots.keys()) this.release(slot);
  }

  private release(slot: number): void {
    this.slots[slot]?.released?.();
    this.slots[slot] = undefined;
  }
}

/** Runs the commands and reports that an InLoader gives it. */
export class InManager extends Manager {
  /** @internal */
  load(item: Item): boolean {
    return this.hold(item, 'InManagerPcrlFull');
  }
}
