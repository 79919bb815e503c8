import type { ReactNode } from 'react';

interface Props<Name> {
  names: Name[];
  chosen: Name;
  onChoose: (name: Name) => void;
}

export const Tabs = <Name extends string>({ names, chosen, onChoose }: Props<Name>): ReactNode => (
  <div className="tabs" role="tablist">
    {names.map((name) => (
      <button key={name} role="tab" aria-selected={name === chosen} onClick={() => onChoose(name)}>
        {name}
      </button>
    ))}
  </div>
);
