import { useState, type ReactNode } from 'react';
import type { Problem } from '../../../codegen/editor/check.js';
import { elementOf } from '../edit/elements.js';
import { descend } from '../state/navigation.js';
import { update } from '../state/store.js';
import type { View } from '../state/view.js';
import { Icon } from '../ui/Icon.js';

const MOST_LISTED = 200;

function summaryOf(problems: Problem[]): string {
  const counts = ['error', 'warning', 'hint'].flatMap((severity) => {
    const { length } = problems.filter((problem) => problem.severity === severity);
    return length > 0 ? `${length} ${severity}${length > 1 ? 's' : ''}` : [];
  });
  return counts.join(', ') || 'No problems';
}

function goTo({ source, element, connection }: Problem, path: string): void {
  if (source.file !== path) descend(source.file);
  const id = connection === undefined ? element : source.diagram.connections[connection].stateFromID;
  update({
    selection: { elements: element === undefined ? [] : [element], connection },
    reveal: { box: id === undefined ? undefined : elementOf(source.diagram, id).attrs },
    panel: 'Properties',
  });
}

export const ProblemList = ({ problems, path }: Pick<View, 'problems' | 'path'>): ReactNode => (
  <ul className="problem-list">
    {problems.slice(0, MOST_LISTED).map((problem, i) => (
      <li key={i}>
        <button className={problem.severity} onClick={() => goTo(problem, path)}>
          <span className="sentence">{problem.message}</span>
          {problem.source.file !== path && <small>{problem.source.file}</small>}
        </button>
      </li>
    ))}
  </ul>
);

export function Problems({ view: { problems, path } }: { view: View }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const isListed = isOpen && problems.length > 0;
  return (
    <section className="problems floating" aria-label="Check">
      {isListed && <ProblemList problems={problems} path={path} />}
      <button
        className={`verdict ${problems[0]?.severity ?? 'fine'}`}
        aria-expanded={isListed}
        onClick={() => setOpen(!isOpen)}
      >
        <Icon name={problems.length > 0 ? 'faulty' : 'check'} />
        {summaryOf(problems)}
        {problems.length > 0 && <Icon name={isOpen ? 'down' : 'up'} />}
      </button>
    </section>
  );
}
