import type { ScalarTag } from 'yaml';
import { messageOf } from '../../base/errors.ts';
import { refusal } from '../diagnostics.ts';
import type { RobotFile } from '../files/robot-source.ts';
import { Budget, checkLimit, LIMITS } from '../limits.ts';
import { Dict, toFloat, type Value } from '../python/values.ts';
import { decodeText } from '../text.ts';

/** xacro's tags, and what each is in radians or metres. */
const UNITS = { radians: 1, degrees: Math.PI / 180, meters: 1, millimeters: 0.001, foot: 0.3048, inches: 0.0254 };

/** A tagged value, which may be an expression such as `pi/2`. */
class Quantity {
  readonly text: string;
  readonly unit: number;

  constructor(text: string, unit: number) {
    this.text = text;
    this.unit = unit;
  }
}

const UNIT_TAGS = Object.entries(UNITS).map(
  ([name, unit]): ScalarTag => ({ tag: `!${name}`, resolve: (text) => new Quantity(text, unit) }),
);

/** ROS reads YAML 1.1 with PyYAML, for which "yes" and "on" are true but the keys `y` and `n` are text. */
const SINGLE_LETTER: ScalarTag = {
  tag: 'tag:yaml.org,2002:str',
  default: true,
  test: /^([ynYN]|[eE][-+]?\d+|\.)$/,
  resolve: (text) => text,
};

async function parse({ key: file, bytes }: RobotFile): Promise<unknown> {
  checkLimit('yamlBytes', bytes.length, { file });
  const { parseDocument } = await import('yaml');
  const document = parseDocument(decodeText(bytes).text, {
    version: '1.1',
    intAsBigInt: true,
    uniqueKeys: false,
    customTags: (tags) => [SINGLE_LETTER, ...tags, ...UNIT_TAGS],
  });
  const [fault] = [...document.errors, ...document.warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED')];
  const malformed = (message: string, line?: number) =>
    refusal('MALFORMED_YAML', { file, line }, `${message.split(/ at line |\n/)[0]}. Correct the YAML.`);
  if (fault) throw malformed(fault.message, fault.linePos?.[0].line);
  try {
    return document.toJS({ mapAsMap: true, maxAliasCount: LIMITS.yamlAliases.most });
  } catch (error) {
    if (/alias count/.test(messageOf(error))) checkLimit('yamlAliases', Infinity, { file });
    throw malformed(messageOf(error));
  }
}

export async function readYaml(file: RobotFile, evaluate: (expression: string) => Promise<Value>): Promise<Value> {
  const place = { file: file.key };
  const values = new Budget('yamlValues');
  const convert = async (node: unknown, depth: number): Promise<Value> => {
    values.spend(1, place);
    checkLimit('depth', depth, place);
    if (node instanceof Quantity) return toFloat(await evaluate(node.text)) * node.unit;
    if (node instanceof Date) return node.toISOString();
    if (typeof node !== 'object' || node === null) return (typeof node === 'symbol' ? '<<' : (node ?? null)) as Value;
    const items: Value[] = [];
    for (const item of node as Iterable<unknown>) items.push(await convert(item, depth + 1));
    return node instanceof Map ? new Dict(items as [Value, Value][]) : items;
  };
  return convert(await parse(file), 0);
}
