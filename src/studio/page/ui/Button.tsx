import type { ComponentProps, ReactNode } from 'react';
import { attempt } from '../state/notices.js';
import { Icon, type IconName } from './Icon.js';

export type Tone = 'primary' | 'danger' | 'quiet' | 'plain';

interface Props extends Omit<ComponentProps<'button'>, 'onClick'> {
  icon?: IconName;
  tone?: Tone;
  /** If it throws or rejects, the error is shown. */
  action?: () => unknown;
}

/** With no children it shows only its icon, and its title names it. */
export const Button = ({ icon, tone, action, children, ...rest }: Props): ReactNode => (
  <button
    type="button"
    className={`button ${tone ?? (children ? 'plain' : 'quiet')} ${children ? '' : 'square'}`}
    aria-label={children ? undefined : rest.title}
    onClick={action && (() => attempt(action))}
    {...rest}
  >
    {icon && <Icon name={icon} />}
    {children}
  </button>
);
