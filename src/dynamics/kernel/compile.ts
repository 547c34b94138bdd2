// A traced program as WebAssembly. Unlike generated JavaScript it is fast from its first call, never allocates, and
// runs where a page's policy forbids `eval`. IEEE 754 fixes every operation to the bit.
import { emitModules } from './emit.ts';
import type { Program } from './trace.ts';
import type { Workspace } from './workspace.ts';

/** A program's slots count from the place that it is given. */
export class Kernel {
  /** The slots at the start of a workspace that it needs for intermediate values. */
  readonly scratch: number;
  readonly #modules: WebAssembly.Module[];

  constructor(program: Program) {
    const { modules, scratch } = emitModules(program);
    this.scratch = scratch;
    this.#modules = modules.map((bytes) => new WebAssembly.Module(bytes));
  }

  in(workspace: Workspace): (place: number) => void {
    const parts = this.#modules.map((module) => workspace.bind(module) as (place: number) => void);
    if (parts.length === 1) return parts[0];
    return (place) => {
      for (let i = 0; i < parts.length; i++) parts[i](place);
    };
  }
}
