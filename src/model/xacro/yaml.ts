import type { CST, Document, Scalar } from 'yaml';
import { copiedOnAccess, Dict, isSequence, toFloat, type Value } from '../../expressions/values.ts';
import { refusal } from '../diagnostics.ts';
import type { RobotFile } from '../files/robot-source.ts';
import { Budget, checkLimit } from '../limits.ts';
import { decodeText } from '../text.ts';
import { plainScalar, STANDARD_TAGS } from './yaml-scalars.ts';

type Yaml = typeof import('yaml');

/** xacro's tags, and what each is in radians or metres. */
const UNITS = new Map(
  Object.entries({
    '!radians': 1,
    '!degrees': Math.PI / 180,
    '!meters': 1,
    '!millimeters': 0.001,
    '!foot': 0.3048,
    '!inches': 0.0254,
  }),
);
const STANDARD = 'tag:yaml.org,2002:';

interface YamlOptions {
  /** For a tagged value, which may be an expression such as `pi/2`. */
  readonly evaluate: (expression: string) => Promise<Value>;
  readonly dialect: number;
}

/** The library composes by recursion, so the depth is checked while it is still reading tokens. */
function parse({ Composer, Lexer, Parser }: Yaml, text: string, file: string): Document.Parsed[] {
  const parser = new Parser();
  const tokens: CST.Token[] = [];
  for (const lexeme of new Lexer().lex(text)) {
    tokens.push(...parser.next(lexeme));
    // The document and the scalar in hand are on the stack too.
    checkLimit('depth', parser.stack.length - 2, { file });
  }
  tokens.push(...parser.end());
  return [...new Composer({ schema: 'failsafe', uniqueKeys: false }).compose(tokens, true, text.length)];
}

/** What ROS gets from PyYAML's `safe_load`. */
export async function readYaml({ key: file, bytes }: RobotFile, { evaluate, dialect }: YamlOptions): Promise<Value> {
  checkLimit('yamlBytes', bytes.length, { file });
  const yaml = await import('yaml');
  const text = decodeText(bytes).text.replace(/\r(?!\n)/g, '\n');
  const malformed = (message: string, at = 0): Error =>
    refusal('MALFORMED_YAML', { file, line: text.slice(0, at).split('\n').length }, `${message}. Correct the YAML.`);
  const [document, second] = parse(yaml, text, file);
  if (document.errors.length > 0) throw malformed(document.errors[0].message, document.errors[0].pos[0]);
  if (second) throw malformed('The file holds more than one document', second.range[0]);
  const [values, aliases] = [new Budget('yamlValues'), new Budget('yamlAliases')];
  const anchors = new Map<string, unknown>();
  const targets = new Map<unknown, unknown>();
  yaml.visit(document, (_, node) => {
    if (yaml.isAlias(node)) targets.set(node, anchors.get(node.source));
    else if (yaml.isNode(node) && node.anchor) anchors.set(node.anchor, node);
  });

  const scalar = async ({ source = '', tag, type, range }: Scalar): Promise<Value> => {
    if (tag === undefined) return type === 'PLAIN' ? plainScalar(source, dialect) : source;
    const unit = UNITS.get(tag);
    if (unit !== undefined) return toFloat(await evaluate(source)) * unit;
    const value = tag.startsWith(STANDARD) ? STANDARD_TAGS.get(tag.slice(STANDARD.length))?.(source) : undefined;
    if (value === undefined) throw malformed(`The tag ${tag} is unknown, or does not fit its value`, range?.[0]);
    return value;
  };
  const convert = async (node: unknown, depth: number): Promise<Value> => {
    values.spend(1, { file });
    checkLimit('depth', depth, { file });
    if (yaml.isScalar(node)) return scalar(node);
    if (yaml.isAlias(node)) {
      aliases.spend(1, { file });
      if (!targets.get(node)) throw malformed(`No anchor &${node.source} comes before its alias`, node.range?.[0]);
      return convert(targets.get(node), depth);
    }
    if (!yaml.isCollection(node)) return null;
    if (node.tag && !/^tag:yaml.org,2002:(map|seq)$/.test(node.tag))
      throw malformed(`The tag ${node.tag} is unknown`, node.range?.[0]);
    const items: Value[] = [];
    const [merged, own]: (readonly [Value, Value])[][] = [[], []];
    for (const item of node.items) {
      if (!yaml.isPair(item)) items.push(await convert(item, depth + 1));
      else if (yaml.isScalar(item.key) && item.key.type === 'PLAIN' && item.key.source === '<<') {
        const bases = await convert(item.value, depth + 1);
        for (const base of isSequence(bases) ? bases.toReversed() : [bases]) {
          if (!(base instanceof Dict)) throw malformed('Only maps can be merged with <<', item.key.range?.[0]);
          for (const pair of base.items()) merged.push(pair);
        }
      } else own.push([await convert(item.key, depth + 1), await convert(item.value, depth + 1)]);
    }
    return yaml.isMap(node) ? new Dict([...merged, ...own]) : items;
  };
  return copiedOnAccess(await convert(document.contents, 0));
}
