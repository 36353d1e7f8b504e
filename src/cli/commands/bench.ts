import type { Command } from 'commander';
import { writeToStandardOutput } from '../output.js';

export function addBench(program: Command): void {
  program
    .command('bench')
    .description("time the algorithms on this machine's GPU and CPU")
    .option('--quick', 'smaller sizes and fewer rounds')
    .option('--json', 'print JSON')
    .addHelpText('after', '\nExample:\n  bernstein bench --quick')
    .action(async (options: object) => {
      const { runBench } = await import('../../bench/command.js');
      await runBench(options, writeToStandardOutput);
    });
}
