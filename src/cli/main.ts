#!/usr/bin/env node
// Runs program.ts in a second process. This one does no work, so it hears a signal at once, whatever that one is in
// the middle of; and it owns standard error, which graphics drivers would otherwise write to.
import { fork, type StdioOptions } from 'node:child_process';
import { fstatSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { failureLine, removeDraft, type Report } from './reports.js';

const SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'];
const BAR_WIDTH = 30;
const CHATTER_KEPT = 20_000;
const { stderr } = process;

/** The program's standard streams, and any descriptor that a word names, as `-o >(gzip)` does. */
function streamsFor(words: string[]): { stdio: StdioOptions; words: string[] } {
  const stdio: (number | 'pipe' | 'ignore' | 'ipc')[] = [0, 1, 'pipe'];
  const passOn = (path: string, number = '2'): string => {
    try {
      fstatSync(Number(number));
      return `/dev/fd/${stdio.push(Number(number)) - 1}`;
    } catch {
      return path;
    }
  };
  const passed = words.map((word) => word.replace(/(?<=^|=)\/(?:dev\/stderr|(?:dev|proc\/self)\/fd\/(\d+))$/, passOn));
  return { stdio: [...stdio, 'ipc'], words: passed };
}

let barShown = false;
function show(text: string, isBar = false): void {
  if (text || barShown) stderr.write(`${barShown ? '\r\x1b[K' : ''}${text}`);
  barShown = isBar;
}

function showBar(fraction: number): void {
  const bar = '#'.repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH);
  if (stderr.isTTY) show(`[${bar}] ${Math.floor(100 * fraction)}%`, true);
}

function describeCrash(ending: string, chatter: string): string {
  if (/out of memory|bad_alloc|allocation failed/i.test(chatter)) return 'out of memory';
  if (ending === 'SIGKILL') return 'the work was killed, perhaps for lack of memory';
  return `the work ended with ${ending}; set BERNSTEIN_DEBUG=1 to see what Node and the driver say`;
}

let interruption: NodeJS.Signals | undefined;
let chatter = '';
let explained = false;
const drafts: string[] = [];

function interrupt(signal: NodeJS.Signals): void {
  interruption ??= signal;
  program.kill('SIGKILL');
}

for (const signal of SIGNALS) process.on(signal, interrupt);
stderr.on('error', () => {});
const { stdio, words } = streamsFor(process.argv.slice(2));
const program = fork(join(fileURLToPath(import.meta.url), '../program.js'), words, { stdio });

program.stderr?.on('data', (text) => {
  chatter = `${chatter}${text}`.slice(-CHATTER_KEPT);
  if (process.env.BERNSTEIN_DEBUG) show(String(text));
});
program.on('message', (report: Report) => {
  if ('draft' in report) drafts.push(report.draft);
  else if ('progress' in report) showBar(report.progress);
  else show(report.text);
  explained ||= 'failure' in report;
});
program.on('error', (error) => {
  show(failureLine(`cannot start: ${error.message}`));
  explained = true;
});
program.on('close', (status, signal) => {
  drafts.forEach(removeDraft);
  for (const each of SIGNALS) process.off(each, interrupt);
  show('');
  interruption ??= SIGNALS.find((each) => each === signal);
  if (interruption) return void process.kill(process.pid, interruption);
  if (status !== 0 && !explained) show(failureLine(describeCrash(signal ?? `status ${status}`, chatter)));
  process.exitCode = status === 0 ? 0 : 1;
});
