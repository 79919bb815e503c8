import type { ReactNode } from 'react';
import { dismiss } from '../state/notices.js';
import { useStudio } from '../state/store.js';
import { Button } from '../ui/Button.js';
import { Icon } from '../ui/Icon.js';

export const Notices = (): ReactNode => (
  <div className="notices">
    {useStudio(({ notices }) => notices).map((notice) => (
      <div
        key={notice.text}
        className={notice.isError ? 'notice error' : 'notice'}
        role={notice.isError ? 'alert' : 'status'}
      >
        <Icon name={notice.isError ? 'faulty' : 'check'} />
        <p>{notice.text}</p>
        {notice.isError && <Button icon="close" title="Dismiss" action={() => dismiss(notice)} />}
      </div>
    ))}
  </div>
);
