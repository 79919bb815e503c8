// The open model is named in the address, so that reload, back and forward work.
import { catchUpAll, refresh } from './documents.js';
import { keepDrafts } from './drafts.js';
import { attempt } from './notices.js';
import { current, NOTHING, update } from './store.js';

const REFRESH_MS = 2000;

const pathInAddress = (): string | undefined => new URLSearchParams(location.hash.slice(1)).get('model') ?? undefined;

function show(path: string | undefined, trail: string[]): void {
  document.title = path ? `${path} · hilbench studio` : 'hilbench studio';
  update({
    path,
    trail,
    revision: undefined,
    selection: NOTHING,
    tool: undefined,
    focus: undefined,
    reveal: undefined,
  });
  attempt(catchUpAll);
}

export function open(path: string | undefined, trail: string[] = []): void {
  history.pushState(trail, '', `#${path ? new URLSearchParams({ model: path }) : ''}`);
  show(path, trail);
}

/** Opens a model that the open one links. */
export const descend = (path: string): void => open(path, [...current().trail, current().path!]);

export async function begin(): Promise<void> {
  const showAddress = (): void =>
    show(pathInAddress() ?? current().listing?.shared, (history.state as string[] | null) ?? []);
  await refresh();
  const { listing } = current();
  if (!listing) return;
  attempt(() => keepDrafts(listing.folder.key));
  showAddress();
  addEventListener('popstate', showAddress);
  addEventListener('focus', () => attempt(refresh));
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
    if (!document.hidden) await refresh();
  }
}
