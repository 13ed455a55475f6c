export type Attributes = Record<string, string | undefined>;

/** No sound document has styles that inherit deeper than this. */
const MAX_PARENTS = 20;

/** What an import needs of an ODS's styles: which sheets are hidden, and whose currency sign a cell shows. */
export class OdsStyles {
  readonly #cellStyles = new Map<string | undefined, { format?: string; parent?: string }>();
  readonly #signLocales = new Map<string | undefined, string>();
  readonly #hidden = new Set<string | undefined>();
  #current: string | undefined;

  open(name: string, attributes: Attributes): void {
    if (name === 'style:style' || name === 'number:currency-style') this.#current = attributes['style:name'];
    if (name === 'style:style' && attributes['style:family'] === 'table-cell') {
      const style = {
        format: attributes['style:data-style-name'],
        parent: attributes['style:parent-style-name'],
      };
      this.#cellStyles.set(this.#current, style);
    }
    if (name === 'style:table-properties' && attributes['table:display'] === 'false')
      this.#hidden.add(this.#current);
    if (name === 'number:currency-symbol' && attributes['number:language']) {
      const tags = [attributes['number:language'], attributes['number:country']];
      this.#signLocales.set(this.#current, tags.filter(Boolean).join('-'));
    }
  }

  hidesSheet(style: string | undefined): boolean {
    return style !== undefined && this.#hidden.has(style);
  }

  signLocaleOf(cellStyle: string | undefined): string | undefined {
    let style = this.#cellStyles.get(cellStyle);
    for (let depth = 0; style && !style.format && depth < MAX_PARENTS; depth++) {
      style = this.#cellStyles.get(style.parent);
    }
    return style?.format === undefined ? undefined : this.#signLocales.get(style.format);
  }
}
