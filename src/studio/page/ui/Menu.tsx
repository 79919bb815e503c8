import { useRef, type ReactNode } from 'react';
import { attempt } from '../state/notices.js';
import { Icon } from './Icon.js';

export function Menu({ label, items }: { label: string; items: Record<string, () => unknown> }): ReactNode {
  const menu = useRef<HTMLDetailsElement>(null);
  const close = (): void => menu.current?.removeAttribute('open');
  return (
    <details
      className="menu"
      ref={menu}
      onBlur={({ relatedTarget }) => menu.current?.contains(relatedTarget) || close()}
      onKeyDown={({ key }) => key === 'Escape' && close()}
    >
      <summary className="button quiet" role="button">
        {label}
        <Icon name="down" />
      </summary>
      {/* Safari gives a button no focus, so pressing one would otherwise close the menu before the click. */}
      <div role="menu" onMouseDown={(event) => event.preventDefault()} onClick={close}>
        {Object.entries(items).map(([text, action]) => (
          <button key={text} role="menuitem" onClick={() => attempt(action)}>
            {text}
          </button>
        ))}
      </div>
    </details>
  );
}
