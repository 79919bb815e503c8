// The frame of the page, and the view that its address names.
import './style.css';
import './tables.css';
import './scenario.css';
import './drawings.css';
import type { Report } from '../data.js';
import { coverageView } from './coverage.js';
import { fill, h, svg, type Child } from './dom.js';
import { loadDetail, loadReport } from './load.js';
import { marginsView } from './margins.js';
import { overview } from './overview.js';
import { requirementsView } from './requirements.js';
import { scenarioView } from './scenario.js';

const VIEWS: [name: string, view: (report: Report) => Child][] = [
  ['Overview', overview],
  ['Margins', marginsView],
  ['Requirements', requirementsView],
  ['Coverage', coverageView],
];

function switchTheme(): void {
  const { style } = document.documentElement;
  const dark = style.colorScheme ? style.colorScheme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  style.colorScheme = dark ? 'light' : 'dark';
}

function topBar(tabs: HTMLElement[]): HTMLElement {
  const logo = svg('svg', { viewBox: '0 0 24 24', 'aria-hidden': 'true' }, svg('path', { d: 'M2 17h5V7h6v10h4v-6h5' }));
  const moon = svg(
    'svg',
    { viewBox: '0 0 16 16' },
    svg('circle', { cx: 8, cy: 8, r: 6 }),
    svg('path', { d: 'M8 2a6 6 0 0 1 0 12z' }),
  );
  return h(
    'header.top',
    {},
    h('span.brand', {}, logo, h('span', {}, 'hilbench')),
    h('nav', { 'aria-label': 'Views' }, tabs),
    h('button.theme', { click: switchTheme, 'aria-label': 'Switch between light and dark' }, moon),
  );
}

function start(report: Report): void {
  const tabs = VIEWS.map(([name]) => h('a', { href: `#${name.toLowerCase()}` }, name));
  const main = h('main', { tabindex: -1 });
  document.getElementById('fallback')!.replaceWith(topBar(tabs), main);

  const show = async (): Promise<void> => {
    const address = location.hash;
    const [, result, step] = /^#scenario\/(\d+)(?:\/(\d+))?$/.exec(address) ?? [];
    const isScenario = report.results[Number(result)] !== undefined;
    const detail = isScenario ? await loadDetail(Number(result)) : undefined;
    if (address !== location.hash) return;
    const current = Math.max(
      0,
      VIEWS.findIndex(([name]) => address === `#${name.toLowerCase()}`),
    );
    tabs.forEach((tab, index) => (tab.ariaCurrent = index === current && !isScenario ? 'page' : null));
    main.className = isScenario ? 'wide' : '';
    fill(
      main,
      isScenario ? scenarioView(report, Number(result), detail, Number(step ?? -1)) : VIEWS[current][1](report),
    );
    scrollTo(0, 0);
    main.focus({ preventScroll: true });
  };
  addEventListener('hashchange', () => void show());
  addEventListener('keydown', (event) => {
    if (event.key !== '/' || event.target instanceof HTMLInputElement) return;
    event.preventDefault();
    main.querySelector<HTMLInputElement>('input[type=search]')?.focus();
  });
  void show();
}

void loadReport().then(start);
