// A table of text that sorts by any column. It shows a few hundred rows at a time, however many it sorts.

const ROWS_AT_ONCE = 200;
const collator = new Intl.Collator(undefined, { numeric: true });

/** @type {<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, ...content: (Node | string)[]) => HTMLElementTagNameMap[Tag]} */
function make(tag, ...content) {
  const made = document.createElement(tag);
  made.append(...content);
  return made;
}

/**
 * Numbers go by their value, and empty cells last in either direction.
 * @type {(one: string, other: string, sign: number) => number}
 */
function compare(one, other, sign) {
  if (!one || !other) return Number(!one) - Number(!other);
  const difference = Number(one) - Number(other);
  return sign * (Number.isNaN(difference) ? collator.compare(one, other) : difference);
}

/** @param {{title: string, columns: string[], rows: string[][]}} table */
export function sortableTable({ title, columns, rows }) {
  const body = make('tbody');
  const more = make('button', 'Show more');
  const showMore = () => {
    const next = rows.slice(body.rows.length, body.rows.length + ROWS_AT_ONCE);
    body.append(...next.map(row => make('tr', ...row.map(cell => make('td', cell)))));
    more.hidden = body.rows.length === rows.length;
  };
  const headings = columns.map(name => make('th', make('button', name)));
  headings.forEach((heading, column) => {
    heading.addEventListener('click', () => {
      const sign = heading.ariaSort === 'ascending' ? -1 : 1;
      for (const each of headings) each.ariaSort = null;
      heading.ariaSort = sign > 0 ? 'ascending' : 'descending';
      rows.sort((one, other) => compare(one[column], other[column], sign));
      body.replaceChildren();
      showMore();
    });
  });
  more.addEventListener('click', showMore);
  showMore();
  const scroller = make('div', make('table', make('thead', make('tr', ...headings)), body), more);
  scroller.className = 'sortable';
  return make(
    'section',
    make('h2', `${title} `, make('small', rows.length === 1 ? '1 row' : `${rows.length} rows`)),
    scroller,
  );
}
