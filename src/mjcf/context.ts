import type { WarningList } from '../model/diagnostics.ts';
import type { XmlElement } from '../model/xml.ts';
import type { Assets } from './assets.ts';
import type { Compiler } from './compiler.ts';
import type { Defaults } from './defaults.ts';
import type { NotModelled, Spec } from './spec.ts';

/** What every part of the reader works with. */
export interface Context {
  readonly root: XmlElement;
  readonly compiler: Compiler;
  readonly defaults: Defaults;
  readonly assets: Assets;
  readonly option: Spec;
  readonly warnings: WarningList;
  /** Whether a <flag> that is on by default has been left on. */
  isOn(flag: string): boolean;
  readonly notModelled: NotModelled;
}
