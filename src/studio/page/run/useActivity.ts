import { useEffect } from 'react';
import { update, type Activity } from '../state/store.js';

/** Lights up those parts of the diagram for as long as they are given. */
export function useActivity(activity: Activity | undefined): void {
  useEffect(() => {
    if (!activity) return;
    update({ activity });
    return () => update({ activity: new Map() });
  }, [activity]);
}
