import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { markdownToHtml } from '../../src/core/markdown/to-html.ts'
import { sanitize } from '../../src/core/markup/sanitize.ts'
import { ParseError } from '../../src/core/media/decode.ts'
import { findAnchor } from '../../src/importers/shared/fragments.ts'
import { readFile, readFolder } from '../support/import-folder.ts'

const aside = (kind, title, body) =>
  `<aside class="admonition ${kind}"><p class="admonition-title"><strong>${title}</strong></p>${body}</aside>`
const DOT = '/media/ID-1x1.png'

describe('a file and the Markdown block', () => {
  it.each([
    ['::: warning Hot\nWear gloves.\n:::', aside('warning', 'Hot', '<p>Wear gloves.</p>')],
    [
      ':::tip[A *tip*]\n::::note\nIn\n::::\n:::',
      aside('tip', 'A <em>tip</em>', aside('note', 'Note', '<p>In</p>')),
    ],
    [':::tip\nNever closed', aside('tip', 'Tip', '<p>Never closed</p>')],
    [
      '- A\n  ::: details More\n  B\n  :::',
      '<ul><li><p>A</p><details class="admonition details"><summary>More</summary><p>B</p></details></li></ul>',
    ],
    [
      '!!! note "Cooling"\n    First.\n\n    Second **one**.\n\nAfter',
      `${aside('note', 'Cooling', '<p>First.</p><p>Second <strong>one</strong>.</p>')}<p>After</p>`,
    ],
    ['!!! warning Do not\n    Hot', aside('warning', 'Do not', '<p>Hot</p>')],
    ['> [!TIP]\n> Open slowly.', aside('tip', 'Tip', '<p>Open slowly.</p>')],
    [
      '> [!faq]- Why?\n> Because.',
      '<details class="admonition faq"><summary>Why?</summary><p>Because.</p></details>',
    ],
    ['=== "npm"\n    One', '<div class="panel"><p><strong>npm</strong></p><p>One</p></div>'],
    ['## What you need {#tools}', '<h2 id="tools">What you need</h2>'],
    ['Clay\n: Earth', '<dl><dt>Clay</dt><dd>Earth</dd></dl>'],
    [
      '```js title="kiln.js"\nfire()\n```',
      '<pre title="kiln.js"><code class="language-js">fire()\n</code></pre>',
    ],
    ['```sh [npm]\nnpm i\n```', '<pre title="npm"><code class="language-sh">npm i\n</code></pre>'],
    ['```ts{1,3}\n::: tip\n```', '<pre><code class="language-ts">::: tip\n</code></pre>'],
    [
      '| A | B |\n| :-- | --: |',
      '<table><thead><tr><th align="left">A</th><th align="right">B</th></tr></thead></table>',
    ],
    [
      '| | B |\n| - | - |\n| a | |',
      '<table><thead><tr><td></td><th>B</th></tr></thead><tbody><tr><td>a</td><td></td></tr></tbody></table>',
    ],
    ['Set the <title> first.\n\n## Next', '<p>Set the &lt;title&gt; first.</p><h2>Next</h2>'],
    [
      '<script> begins it.\n\nA List<String> and `</script>`',
      '<p>&lt;script&gt; begins it.</p><p>A List&lt;String&gt; and <code>&lt;/script&gt;</code></p>',
    ],
    ['A <!-- opens\n\nRest', '<p>A &lt;!-- opens</p><p>Rest</p>'],
    ['<https://a.test> <b>b</b>', '<p><a href="https://a.test">https://a.test</a> <b>b</b></p>'],
  ])('both read %j', async (source, html) => {
    expect(await readFile(source)).toMatchObject({ html, notes: [] })
    expect(sanitize(markdownToHtml(source)).trim().replace(/>\n+</g, '><')).toBe(html)
  })

  it('number footnotes as they are mentioned, and lose none', async () => {
    const { html, notes } = await readFile(
      'A[^b] B[^1] C[^b] D[^no]\n\n[^1]: Slightly.\n[^b]: One\n\n    Two\n\n[^idle]: Kept',
    )
    expect(html).toBe(
      '<p>A<sup id="fnref-1"><a href="#fn-1">1</a></sup> B<sup id="fnref-2"><a href="#fn-2">2</a></sup> C<sup><a href="#fn-1">1</a></sup> D[^no]</p>' +
        '<section class="footnotes"><hr><ol><li id="fn-1"><p>One</p><p>Two <a href="#fnref-1">↩</a></p></li><li id="fn-2"><p>Slightly. <a href="#fnref-2">↩</a></p></li><li><p>Kept</p></li></ol></section>',
    )
    expect(notes).toEqual(['a.md:1: [^no] has no footnote'])
  })

  it('differ where only a file has a report', () => {
    expect(markdownToHtml('{{< figure >}} [[A]] %% b %%')).toBe(
      '<p>{{&lt; figure &gt;}} [[A]] %% b %%</p>\n',
    )
  })
})

it.each([
  [
    '{{< figure src="dot.png" caption="A dot" >}}',
    `<figure><img src="${DOT}" alt=""><figcaption>A dot</figcaption></figure>`,
    /:3: figure has become/,
  ],
  ['{% include note.html %}', '', /:3: \{% include note.html %\} is left out/],
  ['{{#include part.md}}', '', /:3: \{\{#include part.md\}\} is left out/],
  [
    '{{% notice tip %}}\nIn\n{{% /notice %}}',
    aside('tip', 'Tip', '<p>In</p>'),
    /:3: notice has become/,
  ],
  ['{{< box >}}In{{< /box >}}', '<p>In</p>', /:3: .* its content stays/],
  ['{% comment %}\nsecret\n{% endcomment %}', '', /:3: \{% comment %\} is left out/],
  ['%% secret\n\nstill %%', '', /:3: A comment between %%/],
  ['A.%%secret%% B', '<p>A. B</p>', /:3: A comment between %%/],
  ['%% secret\n\nto the end', '', /:3: A comment between %%/],
  ['{% if false %}secret{% endif %}', '', /:3: .* is left out/],
  ['{{ site.title }}', '<p>{{ site.title }}</p>', /:3: .* stays as it is typed/],
  ['::: httpx.get', '<p><code>httpx.get</code></p>', /:3: ::: httpx.get is not filled in/],
  [
    '<iframe src="https://a.test/film">x</iframe>',
    '<p><a href="https://a.test/film">https://a.test/film</a></p>',
    /:3: <iframe>.* has become a link/,
  ],
  ['<svg viewBox="0 0 1 1"><circle r="1"/></svg>', '<p></p>', /:3: Rich text cannot hold <svg>/],
  [
    '<video src="wheel.mp4"></video>',
    '<p><video src="wheel.mp4" controls=""></video></p>',
    /:3: The file wheel.mp4 is not in the folder/,
  ],
  ['[B](app://b)', '<p>B</p>', /:3: The link app:\/\/b is of a kind/],
  [
    '[B](https://a.test){: .btn }',
    '<p><a href="https://a.test">B</a></p>',
    /:3: The attributes \{: .btn \}/,
  ],
  ['A{% raw %}', '<p>A</p>', /:3: \{% raw %\}/],
  ['[[Nowhere]]', '<p>[[Nowhere]]</p>', /:3: \[\[Nowhere\]\] leads to no page/],
  [
    '$$\na_b \\\\ c\n$$',
    '<pre><code class="language-math">a_b \\\\ c\n</code></pre>',
    /:3: A formula/,
  ],
])('converts or takes out %j, and names its line', async (source, html, note) => {
  expect(await readFile(`Before\n\n${source}`)).toMatchObject({
    html: `<p>Before</p>${html}`,
    notes: [expect.stringMatching(note)],
  })
})

it.each([
  [
    '{% raw %}\n```\n{{ a }}{% endraw %}\n```\n{% comment %}Secret{% endcomment %}\n\n{% raw %}{% if %}{% endraw %}',
    '<pre><code>{{ a }}\n</code></pre><p>{% if %}</p>',
  ],
  ['`{% raw %}{{ a }}` {% if %}{% endraw %}', '<p><code>{{ a }}</code> {% if %}</p>'],
  ['{% raw %}`{% raw %}` {{{% endraw %}', '<p><code>{% raw %}</code> {{</p>'],
])('in a Jekyll site, ends raw text where Liquid does: %j', async (text, html) => {
  const { pages } = await readFolder({ '_config.yml': 'title: A', 'a.md': text })
  expect(pages.a.html.trim()).toBe(html)
})

it.each([
  ['`{% include a %}` and `[[b]]`', '<p><code>{% include a %}</code> and <code>[[b]]</code></p>'],
  ['A\n\n    {{< b >}} <title>', '<p>A</p><pre><code>{{&lt; b &gt;}} &lt;title&gt;\n</code></pre>'],
  ['```\n{{</* b */>}}\n```', '<pre><code>{{&lt; b &gt;}}\n</code></pre>'],
  ['{% raw %}{% if a %}{% endraw %}', '<p>{% if a %}</p>'],
  [
    '{% highlight js %}\n{% raw %}a<b{% endraw %}\n{% endhighlight %}',
    '<pre><code class="language-js">a&lt;b\n</code></pre>',
  ],
  ['100%% and a == b == c', '<p>100%% and a == b == c</p>'],
  ['```sh\n: $A\n```\n\nAfter', '<pre><code class="language-sh">: $A\n</code></pre><p>After</p>'],
  ['- A\n: B', '<ul><li><dl><dt>A</dt><dd>B</dd></dl></li></ul>'],
  ['??? what is this', '<p>??? what is this</p>'],
  ['<pre>\nimport x from "y"\n{% if %}</pre>', '<pre>\nimport x from "y"\n{% if %}</pre>'],
  ['- A\n\n      a ==b== c', '<ul><li><p>A</p><pre><code>a ==b== c\n</code></pre></li></ul>'],
  [
    '## A\n    {% b %}\n\n>     {% c %}',
    '<h2>A</h2><pre><code>{% b %}\n</code></pre><blockquote><pre><code>{% c %}\n</code></pre></blockquote>',
  ],
  ['A <!-- b\n\nC\n\nD --> E', '<p>A &lt;!-- b</p><p>C</p><p>D --&gt; E</p>'],
  ['<!-- a -->\nB\n\n<!-- c -->\n\n---\n\n## D\n\n---', '<p>B</p><hr><h2>D</h2><hr>'],
  ['{"a": 1} is JSON', '<p>{"a": 1} is JSON</p>'],
  ['if [[ a || b ]] x^[2] ^2000', '<p>if [[ a || b ]] x^[2] ^2000</p>'],
  ['## Config {name=value}', '<h2>Config {name=value}</h2>'],
])('leaves an example as it is: %j', async (source, html) =>
  expect(await readFile(source)).toMatchObject({ html, notes: [] }),
)

it('reads MDX without running it', async () => {
  const { html, notes } = await readFile(
    `import dot from './dot.png'
import { Tabs, TabItem } from 'x'

export const a = 1

{/* secret */}

<Tabs values={[{ on: () => 1 }]}>
    <TabItem label="npm">
        \`\`\`sh
        npm i
        \`\`\`
    </TabItem>
</Tabs>

<Image src={dot} alt="Dot" /> <Chart data={1} />

<div className="b" style={{ top: 0 }}>C</div>`,
    'a.mdx',
  )
  expect(html).toBe(
    `<div><div class="panel"><p><strong>npm</strong></p><pre><code class="language-sh">npm i\n</code></pre></div></div><img src="${DOT}" alt="Dot"> <div class="b">C</div>`,
  )
  expect(notes.filter((note) => note.includes('left out'))).toEqual([
    'a.mdx:4: export const a = 1 is left out',
    'a.mdx:16: <Chart data={1} /> is left out',
  ])
})

it.each([
  ['# A *b*\n\n## C', 'A b', '<h2>C</h2>'],
  ['---\ntitle: A\n---\n# A\n\n## C', 'A', '<h2>C</h2>'],
  ['---\ntitle: A\n---\n# B\n\n## C', 'A', '<h2>B</h2><h3>C</h3>'],
  ['Intro\n\n<h1 align="center">A</h1>', 'A', '<p>Intro</p>'],
  ['# A\n\n# B', 'A', '<h2>B</h2>'],
  ['Text', 'First steps', '<p>Text</p>'],
])('has one h1 for %j', async (source, title, html) =>
  expect(await readFile(source, '01-first-steps.md')).toMatchObject({ title, html }),
)

it('makes a page that lists its children of a folder, and of an index without text', async () => {
  const { pages } = await readFolder({
    'glaze-notes/a.md': 'A',
    'b/_index.md': '# B',
    'b/c.md': '# C',
  })
  expect(
    [pages['glaze-notes'], pages.b, pages['b/c']].map(({ title, fields }) => [
      title,
      fields.content?.[0].type,
    ]),
  ).toEqual([
    ['Glaze notes', 'page-list'],
    ['B', 'page-list'],
    ['C', undefined],
  ])
})

describe('a link', () => {
  const files = {
    'g/b.md':
      '---\nslug: bee\npermalink: /old/b.html\n---\n# B\n## c.req.param()\n## Use\n## Use\n## What {#tools}\n## <Badge text="new" /> Größe\n\nText ^block1',
    'shelf/Glaze Book.md': 'G',
    'Glaze Book/other.md': 'O',
    'dot.png': '',
    'img/plan.pdf': '',
    '../static/logo.png': '',
  }
  const hrefOf = async (source) => {
    const { pages, notes } = await readFolder({ ...files, 'g/a.md': source })
    return [
      /(?:href|src)="([^"]*)"/.exec(pages['g/a'].html)?.[1],
      ...notes.filter((note) => note.startsWith('g/a')),
    ]
  }

  it.each([
    ...[
      'b.md',
      './b',
      'b.html',
      '../b/',
      'bee',
      '/g/b',
      '/g/b.md',
      '/g/bee/',
      '/docs/g/b',
      '/x/g/bee/',
      '/old/b.html',
      'b.md#b',
    ].map((url) => [`[B](${url})`, '/x/g/bee/']),
    ...[
      '{{< ref "b.md" >}}',
      '{% link g/b.md %}',
      '{{ site.baseurl }}/g/b',
      "{{ '/g/b' | relative_url }}",
    ].map((url) => [`[B](${url})`, '/x/g/bee/']),
    ...['creqparam', 'c-req-param'].map((id) => [`[B](b.md#${id})`, '/x/g/bee/#h-c.req.param']),
    ...['use-1', 'use_1'].map((id) => [`[B](b.md#${id})`, '/x/g/bee/#h-use-2']),
    ['[B](b.md#tools)', '/x/g/bee/#h-tools'],
    ['[B](b.md#gr%C3%B6%C3%9Fe)', '/x/g/bee/#h-größe'],
    ['[[b#^block1]]', '/x/g/bee/#h-block1'],
    ['[[Glaze Book|the book]]', '/x/shelf/glaze-book/'],
    ['[B][1]\n\n[1]: <../shelf/Glaze Book.md>', '/x/shelf/glaze-book/'],
    ['[B](#a-b)\n\n## A.b', '#h-a.b'],
    ['[B](#old)\n\n<a id="old"></a>', '#old'],
    ['![[dot.png|100]]', DOT],
    ['![](/logo.png)', DOT],
    ['![](@site/static/logo.png)', DOT],
    ['[Plan](/img/plan.pdf#page=2)', '/media/ID-9.pdf/plan.pdf#page=2'],
  ])('%s leads to %s', async (source, href) => expect(await hrefOf(source)).toEqual([href]))

  it('is named by its line each time that it leads nowhere', async () => {
    expect(await hrefOf('`no.md`\n\n[A](no.md)\n\n[A](no.md) [B](b.md#none) ![](/no.png)')).toEqual(
      [
        'no.md',
        'g/a.md:3: The link no.md leads to no page of the folder',
        'g/a.md:5: The link no.md leads to no page of the folder',
        'g/a.md:5: The link b.md#none leads to no heading of its page',
        'g/a.md:5: The file /no.png is not in the folder, nor in a static one',
      ],
    )
  })
})

it('gives clean rich text for any mixture of syntax, or refuses it', async () => {
  const part = fc.constantFrom(
    ...[
      'word ',
      '\n',
      '\n\n',
      '    ',
      '- ',
      '> ',
      '# ',
      '`',
      '```',
      '::: tip',
      ':::',
      '!!! note',
      '[^1]',
      '[^1]: ',
      '^[',
      ']',
      '[[',
      ']]',
      '|',
      '%%',
      '$$',
      ': ',
    ],
    ...[
      '{{< a >}}',
      '{{< /a >}}',
      '{{< figure src="x\\" onerror=a" >}}',
      '{% raw %}',
      '{% endraw %}',
      '{#a}',
      '<Tabs>',
      '</Tabs>',
      '<title>',
      '<script>',
      '</script>',
      '<!--',
      '-->',
      '"',
      '\ufdd0',
    ],
  )
  await fc.assert(
    fc.asyncProperty(
      fc.array(part, { maxLength: 14 }),
      fc.constantFrom('a.md', 'a.mdx'),
      async (parts, name) => {
        const { html = '' } = await readFile(parts.join(''), name).catch((error) =>
          error instanceof ParseError ? {} : Promise.reject(error),
        )
        expect(html).not.toMatch(/[\ufdd0-\ufdd2]|<script| onerror="/)
      },
    ),
    { seed: 20261220, numRuns: 1_500 },
  )
})

describe('headings whose names differ only in case or punctuation', () => {
  const headings = ['image.size()', 'ImageSize', 'Page', 'page', 'a b', 'ab', 'a.b']
  it.each([
    ['imagesize', 'h-image.size'],
    ['imagesize-1', 'h-imagesize'],
    ['ImageSize', 'h-imagesize'],
    ['page', 'h-page'],
    ['page-1', 'h-page-2'],
    ['ab-1', 'h-a.b'],
  ])('lead #%s to %s', (fragment, id) => {
    expect(findAnchor({ ids: [], headings, top: [] }, fragment)).toBe(id)
  })
})
