import '@xyflow/react/base.css';
import './styles/base.css';
import './styles/shell.css';
import './styles/canvas.css';
import './styles/panels.css';
import { createRoot } from 'react-dom/client';
import { App } from './shell/App.js';
import { listenToKeys } from './shell/keys.js';
import { begin } from './state/navigation.js';
import { attempt, complain } from './state/notices.js';

addEventListener('error', ({ error }) => error && complain(error));
createRoot(document.getElementById('studio')!, {
  onUncaughtError(error) {
    document.body.textContent = `The studio has failed (${String(error)}). Reload the page; unsaved work is kept.`;
  },
}).render(<App />);
listenToKeys();
attempt(begin);
