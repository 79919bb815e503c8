import { useId, type ReactNode } from 'react';

interface TextProps {
  label: string;
  value: string | number | null | undefined;
  /** `gesture` is the same for all the typing in one field. */
  onChange: (value: string, gesture: string) => void;
  placeholder?: string;
  isCode?: boolean;
  isLong?: boolean;
  required?: boolean;
  suggestions?: string[];
}

export function TextField({ label, value, onChange, isCode, isLong, suggestions, ...rest }: TextProps): ReactNode {
  const id = useId();
  const Input = isLong ? 'textarea' : 'input';
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <Input
        id={id}
        className={isCode ? 'code' : undefined}
        value={value ?? ''}
        spellCheck={false}
        autoComplete="off"
        list={suggestions && `${id}-list`}
        onChange={({ target }) => onChange(target.value, id)}
        {...rest}
      />
      {suggestions && (
        <datalist id={`${id}-list`}>
          {suggestions.map((suggestion) => (
            <option key={suggestion} value={suggestion} />
          ))}
        </datalist>
      )}
    </div>
  );
}

interface SelectProps {
  label: string;
  value: string;
  options: [value: string, text: string][];
  onChange: (value: string) => void;
}

export function SelectField({ label, value, options, onChange }: SelectProps): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <select id={id} value={value} onChange={({ target }) => onChange(target.value)}>
        {options.map(([option, text]) => (
          <option key={option} value={option}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}

interface CheckProps {
  children: ReactNode;
  checked: boolean;
  onChange: (checked: boolean) => void;
}

export const CheckField = ({ children, checked, onChange }: CheckProps): ReactNode => (
  <label className="check">
    <input type="checkbox" checked={checked} onChange={({ target }) => onChange(target.checked)} />
    <span>{children}</span>
  </label>
);

export const Section = ({ title, children }: { title: string; children: ReactNode }): ReactNode => (
  <section className="section" aria-label={title}>
    <h3>{title}</h3>
    {children}
  </section>
);
