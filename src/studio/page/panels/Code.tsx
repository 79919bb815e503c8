import { useDeferredValue, useMemo, useState, type ReactNode } from 'react';
import { generateC } from '../../../codegen/c/generate.js';
import type { Model } from '../../../codegen/editor/model.js';
import { messageOf } from '../../../support/errors.js';
import { downloadCode } from '../state/exports.js';
import type { View } from '../state/view.js';
import { Button } from '../ui/Button.js';
import { Tabs } from '../ui/Tabs.js';

const TOKENS =
  /(\/\*[^]*?\*\/|\/\/.*)|("(?:\\.|[^"\\\n])*")|(^#\s*\w+|\b(?:void|int|char|short|long|float|double|unsigned|static|const|extern|return|if|else|for|while|NULL)\b)/m;
const KINDS = [undefined, 'comment', 'string', 'keyword'];

/** Splitting gives plain text and then each of the pattern's groups, over and over. */
const coloured = (code: string): ReactNode =>
  code.split(TOKENS).map(
    (text, i) =>
      text && (
        <span key={i} className={KINDS[i % KINDS.length]}>
          {text}
        </span>
      ),
  );

function codeOf(model: Model): ReturnType<typeof generateC> | string {
  try {
    return generateC(model);
  } catch (error) {
    return messageOf(error);
  }
}

export function Code({ view }: { view: View }): ReactNode {
  const model = useDeferredValue(view.model);
  const code = useMemo(() => codeOf(model), [model]);
  const [chosen, setChosen] = useState(0);
  if (typeof code === 'string') return <p className="callout error inset">{code}</p>;

  const names = Object.keys(code.files);
  return (
    <div className="code-panel">
      <div className="row">
        <Tabs names={names} chosen={names[chosen]} onChoose={(name) => setChosen(names.indexOf(name))} />
        <Button icon="download" action={() => downloadCode(view)}>
          Zip
        </Button>
      </div>
      {code.warnings.length > 0 && <p className="callout warning inset">{code.warnings.join('\n')}</p>}
      <pre aria-label={names[chosen]} tabIndex={0}>
        {coloured(code.files[names[chosen]])}
      </pre>
    </div>
  );
}
