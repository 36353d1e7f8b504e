import { byId } from './dom.js';

const KEY = 'bernstein-gpu theme';
const system = matchMedia('(prefers-color-scheme: dark)');
const { style } = document.documentElement;

export const isDark = (): boolean => (style.colorScheme ? style.colorScheme === 'dark' : system.matches);

/** A browser may forbid storage; the choice then lasts for the page. */
function withStorage(use: (storage: Storage) => void): void {
  try {
    use(localStorage);
  } catch {
    return;
  }
}

/** Follows the system until the visitor chooses. */
export function startTheme(onChange: () => void = () => {}): void {
  withStorage((storage) => (style.colorScheme = storage.getItem(KEY) ?? ''));
  system.onchange = onChange;
  byId('theme').onclick = () => {
    style.colorScheme = isDark() ? 'light' : 'dark';
    withStorage((storage) => storage.setItem(KEY, style.colorScheme));
    onChange();
  };
}
