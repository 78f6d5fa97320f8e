#!/usr/bin/env node
import { Command } from 'commander';
import { Problem, SetupError } from '../domain/common/problem.js';
import { GraphError } from '../store/connection/types.js';
import { VERSION } from '../adapters/runtime/package.js';
import * as analyze from './analyze.js';
import * as backup from './backup.js';
import * as consume from './consume.js';
import * as demo from './demo.js';
import * as doctor from './doctor.js';
import * as evaluate from './evaluate.js';
import * as load from './load.js';
import * as replay from './replay.js';
import * as serve from './serve.js';

const program = new Command('kindred')
  .description('An identity graph that catches duplicate accounts and voucher abuse')
  .version(VERSION);
for (const command of [serve, demo, load, consume, analyze, evaluate, replay, backup, doctor])
  command.register(program);

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof SetupError || error instanceof Problem || error instanceof GraphError)) throw error;
  console.error(`kindred: ${error.message}`);
  process.exitCode = 1;
}
