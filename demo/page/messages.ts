import { byId, element } from './dom.js';

/** Returns the message, for a caller that takes it away again. */
export function say(kind: 'info' | 'warning' | 'error', text: string): HTMLElement {
  const close = Object.assign(element('button', '', '×'), { ariaLabel: 'Dismiss', type: 'button' });
  const message = element('p', kind, element('span', '', text), close);
  close.onclick = () => message.remove();
  byId('messages').append(message);
  return message;
}

export function clearMessages(): void {
  byId('messages').replaceChildren();
}

export const onWarning = (text: string): void => void say('warning', text);

/** A handler whose failure is shown on the page. Work that was overtaken, or whose device is being replaced, is no failure. */
export function reporting<Given extends unknown[]>(
  action: (...given: Given) => unknown,
): (...given: Given) => Promise<void> {
  return async (...given) => {
    try {
      await action(...given);
    } catch (error) {
      const { code, message } = error as Error & { code?: string };
      if (!['aborted', 'destroyed', 'device-lost'].includes(code ?? '')) say('error', message);
    }
  };
}
