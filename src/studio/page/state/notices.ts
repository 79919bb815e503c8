import { messageOf } from '../../../support/errors.js';
import { current, update, type Notice } from './store.js';

const GOOD_NEWS_MS = 2500;

export const dismiss = (notice: Notice): void => update({ notices: current().notices.filter((n) => n !== notice) });

function post(notice: Notice): void {
  update({ notices: [...current().notices.filter(({ text }) => text !== notice.text), notice] });
}

export function inform(text: string): void {
  const notice = { text, isError: false };
  post(notice);
  setTimeout(() => dismiss(notice), GOOD_NEWS_MS);
}

/** An error stays until it is dismissed. */
export const complain = (error: unknown): void => post({ text: messageOf(error), isError: true });

/** Runs something that the user asked for, and shows why if it fails. */
export function attempt(action: () => unknown): void {
  (async () => action())().catch(complain);
}
