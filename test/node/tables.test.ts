import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { strToU8, zipSync } from 'fflate'
import { describe, expect, it } from 'vitest'
import { ParseError } from '../../src/core/media/decode.ts'
import { csvLine } from '../../src/core/utils/csv.ts'
import { toValue } from '../../src/importers/tables/cells.ts'
import { planTables, refuseOpen } from '../../src/importers/tables/plan.ts'
import { vetoes } from '../../src/importers/tables/privacy.ts'
import { askChoices } from '../../src/importers/tables/prompts.ts'
import { readTableFile, readTables } from '../../src/importers/tables/read/files.ts'
import { bytesOf } from '../../src/importers/tables/values.ts'
import { folderWith } from '../support/cli.ts'
import { DUMPS, expectedValue, LIBRARY, library, UNDECLARED } from '../support/library.ts'

const FIELD_TYPES = {
  integer: 'number',
  boolean: 'checkbox',
  html: 'text',
  options: 'text',
  reference: 'number',
}

function read(name, content, reading = {}, choices = {}) {
  const notes = []
  const note = (_kind, message, place = '') => notes.push(`${place} ${message}`.trim())
  const tables = readTableFile(name, Buffer.from(content), { ...reading, name: 't', note })
  return { tables, notes, plans: planTables(tables, choices, reading) }
}

async function valuesOf({ table, columns }) {
  const cellValue = async (cell, column) => {
    if (!cell?.length) return null
    if (column.type === 'image') return Buffer.from(bytesOf(cell)).toString('hex') || null
    return (
      (await toValue(cell, { type: FIELD_TYPES[column.type] ?? column.type }, column, {
        reading: {},
        warn: (kind) => expect(kind).toBe('converted'),
      })) ?? null
    )
  }
  return Promise.all(
    table.rows.map((row) =>
      Promise.all(columns.map((column) => cellValue(row[column.index], column))),
    ),
  )
}

/** The type and the values of a column that has these cells. */
async function columnOf(cells, name = 'x', reading = {}) {
  const { plans } = read(
    't.csv',
    [`title;${name}`, ...cells.map((cell) => `A;"${cell}"`)].join('\n'),
    reading,
  )
  refuseOpen(plans)
  return [plans[0].columns[1].type, ...(await valuesOf(plans[0])).map((row) => row[1])]
}

describe.each([...DUMPS, ...UNDECLARED])('%s', (file) => {
  const plans = planTables(
    readTables({ paths: [`${LIBRARY}/${file}`], options: {}, progress() {} }, {}).tables,
    {},
    {},
  )
  const isDeclared = ({ column }) => DUMPS.includes(file) || column !== 'sequel'
  const TYPES = {
    longtext: 'textarea',
    bigint: 'text',
    decimal: 'number',
    enum: 'options',
    binary: 'image',
  }

  it('has its tables, and no view or trigger', () => {
    expect(plans.map(({ table }) => table.name).sort()).toEqual(Object.keys(library.tables).sort())
  })

  it.each(Object.entries(library.tables))(
    'has the types, keys and values of %s',
    async (name, expected) => {
      const plan = plans.find(({ table }) => table.name === name)
      expect(plan.columns.map(({ name, type }) => [name, type])).toEqual(
        expected.columns.map(({ name, type }) => [
          name,
          isDeclared({ column: name }) ? (TYPES[type] ?? type) : 'integer',
        ]),
      )
      expect(
        plan.columns.flatMap(({ name, target }) =>
          target ? [[name, target.table, target.column]] : [],
        ),
      ).toEqual(
        expected.foreignKeys
          .filter(isDeclared)
          .map(({ column, table, references }) => [column, table, references]),
      )
      expect(plan).toMatchObject(
        expected.joinTable
          ? { as: 'join' }
          : { as: 'pages', title: [expected.title], key: expected.primaryKey },
      )
      const typed = ({ name: column, type }, row) => {
        const value = expectedValue(file, name, row, column)
        return value === null
          ? null
          : type === 'decimal'
            ? Number(value)
            : type === 'datetime'
              ? value.replace(' ', 'T')
              : value
      }
      expect(await valuesOf(plan)).toEqual(
        expected.rows.map((row) => expected.columns.map((column) => typed(column, row))),
      )
    },
  )
})

it('refuses the XML with a raw blob, and says how to dump it', () => {
  expect(() => read('t.xml', readFileSync(`${LIBRARY}/mariadb-raw-blob.xml`))).toThrow(
    /raw binary data.*--hex-blob/,
  )
})

describe('a file that is cut short', () => {
  it.each([...DUMPS, ...UNDECLARED.slice(0, 3), 'json/books.json'])(
    'is refused wherever %s ends',
    (file) => {
      const bytes = readFileSync(`${LIBRARY}/${file}`)
      // After this, a dump has only comments.
      const end = Math.max(
        ...['-- Dump completed', '-- PostgreSQL database dump complete'].map(
          (mark) => bytes.lastIndexOf(mark) + 8,
        ),
      )
      const last = end > 8 ? end : bytes.length - 3
      const lineEnds = [...bytes.keys()].filter(
        (at) => bytes[at - 1] === 10 && at > 100 && at < last,
      )
      const places = [
        ...lineEnds.filter((_, index) => index % Math.ceil(lineEnds.length / 80) === 0),
        ...fc.sample(fc.integer({ min: 100, max: last }), { seed: 17, numRuns: 60 }),
      ]
      for (const at of places)
        expect(() => read(file, bytes.subarray(0, at)), `at ${at}`).toThrow(ParseError)
    },
  )

  it.each([
    ['t.csv', 'a,b,c\n1,2,3\n4,"five', /cut short.* row 3/],
    ['t.csv', 'a,b,c\n1,2,3\n4,5', /cut short in row 3/],
    ['t.csv', Buffer.from('a,b\nä,ö').subarray(0, -1), /cut short/],
    ['t.jsonl', '{"a":1}\n{"a":', /line 2/],
    ['t.sql.gz', gzipSync('INSERT INTO t VALUES (1);').subarray(0, -9), /cut short/],
    ['t.sql', 'LOCK TABLES `t` WRITE;\nINSERT INTO `t` VALUES (1);', /cut short/],
  ])('is refused as %s: %j', (name, content, message) =>
    expect(() => read(name, content)).toThrow(message),
  )
})

describe('a dump', () => {
  const rowsOf = (sql) => read('t.sql', sql).tables[0].rows

  it('touches no file, and names what it does not run', () => {
    const made = join(folderWith(), 'made.db')
    const { tables, notes } = read(
      't.sql',
      `PRAGMA x; CREATE TABLE t (a); ATTACH '${made}' AS o; VACUUM INTO '${made}';
       INSERT INTO t VALUES (readfile('package.json')); COPY t FROM PROGRAM 'touch ${made}'; UPDATE t SET a = 1; INSERT INTO t SELECT 1;`,
    )
    expect([tables[0].rows, existsSync(made)]).toEqual([[[null]], false])
    expect(
      notes.map((note) => /ATTACH|VACUUM|readfile|PROGRAM|UPDATE|SELECT/.exec(note)?.[0]),
    ).toEqual(['ATTACH', 'VACUUM', 'readfile', 'PROGRAM', 'UPDATE', 'SELECT'])
  })

  it.each([
    [
      "CREATE TABLE `t` (`id` int AUTO_INCREMENT, `key` varchar(9) DEFAULT 'k', b bit(1), KEY i (`key`));\nINSERT IGNORE INTO t (b) VALUES (b'1'), (_binary '\\0');",
      [
        ['1', 'k', '1'],
        ['2', 'k', '0'],
      ],
    ],
    [
      "CREATE TABLE t (key text, n numeric);\nINSERT INTO t VALUES (E'a\\nb' || $$'$$, -1.5::numeric(3,1)), ('\\', NULL) ON CONFLICT DO NOTHING;",
      [
        ["a\nb'", '-1.5'],
        ['\\', null],
      ],
    ],
    ["PRAGMA x;\nINSERT INTO [t] VALUES (unistr('a\\u000ab'), N'é');", [['a\nb', 'é']]],
    ['\ufeff-- A\rINSERT INTO t VALUES (1);\r', [['1']]],
  ])('%j has its rows', (sql, rows) => expect(rowsOf(sql)).toEqual(rows))

  it.each([
    ['GO\nINSERT INTO t VALUES (1);', /"GO" begins no statement.* line 1/],
    ['Größe;', /"Größe" begins no statement/],
    ['CREATE TABLE t (a);\nCREATE TABLE t (b);', /table t a second time/],
    ['COPY t (a) FROM stdin WITH CSV;\n1,2\n\\.\n', /COPY with options/],
    ['SET a = 1\nINSERT INTO t VALUES (1);', /lacks a ";".* line 1/],
    ['INSERT INTO t VALUES (1)\nINSERT INTO t VALUES (2);', /expected "," or ";" in line 2/],
    ['CREATE TABLE t (a, b);\nINSERT INTO t VALUES (1);', /1 values for the 2 columns/],
    ["INSERT INTO t VALUES ('it\\'s', 'b\\'s');", /line 1/],
    ['SQLite format 3\0', /sqlite3 FILE .dump/],
  ])('is refused where rows could be lost: %j', (sql, message) =>
    expect(() => rowsOf(sql)).toThrow(message),
  )

  it('keeps the tables of two databases apart', () => {
    const { tables } = read(
      't.sql',
      ['a', 'b']
        .map((name) => `USE \`${name}\`; CREATE TABLE \`t\` (x int); INSERT INTO t VALUES (1);`)
        .join('\n'),
    )
    expect(tables.map(({ name, rows }) => [name, rows.length])).toEqual([
      ['t', 1],
      ['b.t', 1],
    ])
  })
})

describe('CSV', () => {
  const ROWS = [
    ['1', 'Größe', '2'],
    ['2', 'a, b; c', '3'],
  ]
  const text = (separator) =>
    `id${separator}name${separator}n\n1${separator}Größe${separator}2\n2${separator}"a, b; c"${separator}3\n`

  it.each([
    ...[',', ';', '\t', '|', ', '].map((separator) => [
      JSON.stringify(separator),
      text(separator),
      [],
    ]),
    ['a hint, a mark and CR LF', `\ufeffsep=;\r\n${text(';').replaceAll('\n', '\r\n')}`, []],
    ['UTF-16 without a mark', Buffer.from(text('\t'), 'utf16le'), []],
    ['windows-1252', Buffer.from(text(';'), 'latin1'), [/read as windows-1252/]],
    [
      'a title and a total',
      `Stock 2026;;\n;;\n${text(';')}\nTotal;;5\n`,
      [/row 1 It is above the header/, /row 7 It is a total/],
    ],
    ['units', text(',').replace('\n', '\n,,kg\n'), [/row 2 It has units/]],
    ['a remark', `${text(',')}As of May\n`, [/remark below/]],
  ])('is read with %s', (_form, content, notes) => {
    const found = read('t.csv', content)
    expect([found.tables[0].rows, found.notes]).toEqual([
      ROWS,
      notes.map((note) => expect.stringMatching(note)),
    ])
  })

  it.each([
    ['1,Mug,2\n2,Cup,3\n', /--header 1.*--header 0/, { header: 0 }, 2],
    [
      Buffer.from('name\n\xcf\xf0\xe8\xe2\xe5\xf2\n', 'latin1'),
      /--encoding/,
      { encoding: 'windows-1251' },
      1,
    ],
    ['a,b\n1,2\n3,4;5,6\n7,8\n', /row 3.*--delimiter/, { delimiter: '|' }, 3],
  ])('is refused as %j, with the flag that settles it', (content, message, flag, rows) => {
    expect(() => read('t.csv', content)).toThrow(message)
    expect(read('t.csv', content, flag).tables[0].rows).toHaveLength(rows)
  })

  it('gives back any cells that were written', () => {
    const cell = fc.stringMatching(/^[a-zé][a-z é,;"|\t\n]{0,12}$/)
    fc.assert(
      fc.property(fc.array(fc.tuple(cell, cell, cell), { minLength: 1 }), (rows) => {
        expect(
          read('t.csv', [['A', 'B', 'C'], ...rows].map(csvLine).join('')).tables[0].rows,
        ).toEqual(rows)
      }),
      { seed: 17, numRuns: 300 },
    )
  })
})

it.each([
  [['1', '-20', 'n/a'], 'integer', 1, -20, null],
  [['1.0', '2.0'], 'integer', 1, 2],
  [['1,234.5', '2'], 'number', 1234.5, 2],
  [['1.234,5', '1.000'], 'number', 1234.5, 1000],
  [['1 234,50', '0,5'], 'number', 1234.5, 0.5],
  [['007', '12'], 'text', '007', '12'],
  [['9007199254740993', '1'], 'text', '9007199254740993', '1'],
  [['0.12345678901234567891'], 'text', '0.12345678901234567891'],
  [['+49301234', '1'], 'text', '+49301234', '1'],
  [['Yes', 'no'], 'boolean', true, false],
  [['0', '1'], 'integer', 0, 1],
  [['03/04/2026', '13/04/2026'], 'date', '2026-04-03', '2026-04-13'],
  [['03/04/2026', '04/13/26'], 'date', '2026-03-04', '2026-04-13'],
  [
    ['4.3.2026', '4. März 2026', 'Mar 4th, 2026', '04-Mar-26', '2026年3月4日'],
    'date',
    ...Array(5).fill('2026-03-04'),
  ],
  [
    ['2026-03-04 1:05 PM', '2026-03-04T10:00:00.5+02'],
    'datetime',
    '2026-03-04T13:05:00',
    '2026-03-04T10:00:00.5+02:00',
  ],
  [['2026-02-30'], 'text', '2026-02-30'],
  [['a@b.test', 'NULL'], 'email', 'a@b.test', null],
  [['https://a.test', 'javascript:x'], 'text', 'https://a.test', 'javascript:x'],
])('takes %j for %s', async (cells, ...expected) => expect(await columnOf(cells)).toEqual(expected))

it("takes a spreadsheet's count of days for a date only in a column that is named like one", async () => {
  expect([
    await columnOf(['46105', '45963'], 'Release date'),
    await columnOf(['46105,5', '45963'], 'created_at'),
    await columnOf(['46105', '1899-12-30'], 'born'),
    await columnOf(['46105', '45963'], 'stock'),
    await columnOf(['46105', '1998'], 'released'),
  ]).toEqual([
    ['date', '2026-03-24', '2025-11-02'],
    ['datetime', '2026-03-24T12:00:00', '2025-11-02'],
    ['date', '2026-03-24', '1899-12-30'],
    ['integer', 46105, 45963],
    ['integer', 46105, 1998],
  ])
  const told = []
  await toValue(
    '46105',
    { type: 'date' },
    { name: 'on' },
    { reading: {}, warn: (_, text) => told.push(text) },
  )
  expect(told).toEqual([expect.stringMatching(/count of days/)])
})

it('reads CSV that was copied with its code fence', () =>
  expect(read('t.csv', '```csv\na,b\n1,2\n```\n').tables[0].rows).toEqual([['1', '2']]))

it('refuses what can be read in two ways, unless a flag or another column settles it', async () => {
  const refusal = (cells) => columnOf(cells).catch(({ details }) => details[0])
  expect(await refusal(['03/04/2026'])).toMatch(/t, x: "03\/04\/2026".*--dates dmy or --dates mdy/)
  expect(await refusal(['1,234'])).toMatch(/"1,234".*--decimal point or --decimal comma/)
  expect(await columnOf(['03/04/2026'], 'x', { dates: 'mdy' })).toEqual(['date', '2026-03-04'])
  expect(await columnOf(['1.234'], 'x', { decimal: 'comma' })).toEqual(['number', 1234])
  const firstRow = async (csv, choices) =>
    (await valuesOf(read('t.csv', csv, {}, choices).plans[0]))[0]
  expect(await firstRow('a,b,c,d\n03/04/2026,13/04/2026,1.234,"2,5"\n')).toEqual([
    '2026-04-03',
    '2026-04-13',
    1234,
    2.5,
  ])
  expect(await firstRow('a,b\nx,1.234\n')).toEqual(['x', 1.234])
  expect(await firstRow('a;b\nx;2,5\n', { t: { columns: { b: 'number point' } } })).toEqual([
    'x',
    2.5,
  ])
})

it('leaves out what looks like a secret, and does not publish people', () => {
  const planOf = (csv, choices) => read('t.csv', csv, {}, choices).plans[0]
  for (const name of [
    'password',
    'user_pass',
    'passwordHash',
    'remember_token',
    'API key',
    'Passwort',
  ])
    expect(planOf(`title,${name}\nA,x\n`).columns[1].type, name).toBe('skip')
  expect(planOf('title,h\nA,$2y$10$abc\n').columns[1].type).toBe('skip')
  for (const name of ['passengers', 'compass', 'keywords'])
    expect(planOf(`title,${name}\nA,x\n`).columns[1].type, name).toBe('text')
  expect(planOf('token,n\nabc,x\n', { t: { key: ['token'] } })).toMatchObject({
    key: [],
    title: [],
  })
  expect(
    planOf('title,password\nA,x\n', { t: { columns: { password: 'text' } } }).columns[1].type,
  ).toBe('text')
  expect(
    ['first_name,last_name\nA,B\n', 'title,x\nA,a@b.test\n', 'title,x\nA,b\n'].map(
      (csv) => planOf(csv).status,
    ),
  ).toEqual(['unpublished', 'unpublished', 'published'])
  expect(read('t.json', '{"customers":[{"title":"A"}]}').plans[0].status).toBe('unpublished')
})

it('finds references by names and values together', () => {
  const { plans } = read(
    't.json',
    JSON.stringify({
      shops: [{ id: 1 }, { id: 2 }],
      items: [{ id: 1, shopId: 2, main_shop_id: '1.0', shop: 'Corner', old_shop_id: 9, parent: 1 }],
    }),
  )
  expect(plans[1].columns.map(({ target }) => target?.table)).toEqual([
    undefined,
    'shops',
    'shops',
    undefined,
    undefined,
    'items',
  ])
})

it.each([
  [
    't.json',
    '{"count":1,"data":[{"a":1,"b":{"c":9007199254740993}},{"d":true}]}',
    [['t', 'a b d', ['1', '{"c":"9007199254740993"}'], [null, null, 'true']]],
  ],
  ['t.json', '{"x":{"a":1},"y":{"a":2}}', [['t', 'key a', ['x', '1'], ['y', '2']]]],
  [
    't.json',
    '[{"type":"header"},{"type":"table","name":"p","data":[{"a":"1"}]}]',
    [['p', 'a', ['1']]],
  ],
  ['t.jsonl', '{"a":1}\n\n{"a":2}\n', [['t', 'a', ['1'], ['2']]]],
  [
    't.xml',
    '<r><p id="1"><at><city>A</city></at><t>x</t><t>y</t><d>a <b>b</b></d></p><p id="2"/></r>',
    [['t', 'id at city t d', ['1', 'A', '["x","y"]', 'a <b>b</b>'], ['2', null, null, null]]],
  ],
  [
    't.xml',
    '<db><as><a><n>1</n></a></as><bs><b n="2"/><b n="3"/></bs></db>',
    [
      ['as', 'n', ['1']],
      ['bs', 'n', ['2'], ['3']],
    ],
  ],
])('finds the tables in %s: %s', (name, content, expected) => {
  expect(
    read(name, content).tables.map(({ name, columns, rows }) => [
      name,
      columns.map((column) => column.name).join(' '),
      ...rows,
    ]),
  ).toEqual(expected)
})

it.each([
  ['<!DOCTYPE r [<!ENTITY e SYSTEM "file:package.json">]><r><p a="&e;"/></r>', /entities/],
  ['<r>\n<p><a>1</p></r>', /<a> from line 2 is not closed/],
  ['<r><p a="1"/>\n<p a="2"/>', /cut short: <r> from line 1/],
  ['<r><p a="1"/></r>\n<r><p a="2"/></r>', /second root element in line 2/],
  [`${'<a>'.repeat(300)}${'</a>'.repeat(300)}`, /too deeply/],
])('refuses the XML %j', (xml, message) => expect(() => read('t.xml', xml)).toThrow(message))

it('reads what a workbook may have besides: the 1904 system, rich text, formulas, gaps and hidden sheets', () => {
  const link = (id, type, target) =>
    `<Relationship Id="${id}" Type="x/${type}" Target="${target}"/>`
  const header = ['a', 'b', 'c', 'd', 'e', 'f']
    .map((name) => `<c t="str"><v>${name}</v></c>`)
    .join('')
  const parts = {
    'xl/workbook.xml':
      '<workbook><workbookPr date1904="1"/><sheets><sheet name="Sheet1" r:id="1"/><sheet name="Pay" state="hidden" r:id="1"/></sheets></workbook>',
    'xl/_rels/workbook.xml.rels': `<R>${link(1, 'worksheet', '/xl/s.xml')}${link(2, 'sharedStrings', 'w.xml')}${link(3, 'styles', 'y.xml')}</R>`,
    'xl/w.xml': '<sst><si><r><t>Ri</t></r><r><t>ch_x000D_</t></r><rPh><t>no</t></rPh></si></sst>',
    'xl/y.xml':
      '<s><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="20"/></cellXfs></s>',
    'xl/s.xml': `<w><sheetData><row>${header}</row><row r="4"><c t="s"><v>0</v></c><c s="1"><v>1</v></c><c s="2"><v>0.5</v></c><c r="E4"><f>x</f><v>0.30000000000000004</v></c><c r="F4" t="e"><v>#REF!</v></c></row></sheetData></w>`,
  }
  const { tables, notes } = read(
    't.xlsx',
    zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)]))),
  )
  expect(tables).toMatchObject([
    { name: 't', rowNumbers: [4], rows: [['Rich\r', '1904-01-02', '12:00:00', null, '0.3']] },
  ])
  expect(notes).toEqual([
    expect.stringContaining('F4 It has the error #REF!'),
    'Pay The sheet is hidden',
  ])
})

it('takes choices from the answers to its questions', async () => {
  const { tables } = read('t.csv', 'name,city,since\nA,B,03/04/2026\n')
  const answers = [
    'ymd',
    'mdy',
    'title City',
    'name = colour',
    'title nope',
    'name = skip',
    'unpublish',
    '',
  ]
  const said = []
  const dialog = { say: (text) => said.push(text), ask: async () => answers.shift() }
  expect(await askChoices(dialog, {}, (choices) => planTables(tables, choices, {}))).toEqual({
    t: { title: ['city'], status: 'unpublished', columns: { since: 'date mdy', name: 'skip' } },
  })
  expect([answers, said.filter((text) => /^t\.columns|no column/.test(text)).length]).toEqual([
    [],
    2,
  ])
})

it.each([
  ['[{"title":"A","team":[{"email":"a@b.test"}]}]', 'unpublished', 'json'],
  ['[{"title":"A","config":{"apiKey":"k"}}]', 'unpublished', 'skip'],
  ['[{"title":"A","BillingAddress":"B"}]', 'unpublished', 'text'],
  ['[{"title":"A","Straße":"B"}]', 'unpublished', 'text'],
  ['[{"title":"A","internal_notes":"B"}]', 'published', 'skip'],
  ['[{"title":"A","price":5}]', 'published', 'number'],
  ['[{"title":"A","version":"1.10"}]', 'published', 'text'],
])('takes %s for %s, with %s', (json, status, type) =>
  expect(read('t.json', json).plans[0]).toMatchObject({ status, columns: [{}, { type }] }),
)

it.each([
  ['status', ['open', 'archived', 'draft']],
  ['approved', ['1', '0', '']],
  ['is_private', ['no', 'yes', 'yes']],
  ['deleted_at', ['', '2020-01-02', '2020-01-03']],
  ['published_at', ['2020-01-02', '', '2999-01-01']],
])('holds back the rows whose %s says so', (name, cells) => {
  const [{ table, columns }] = read(
    't.csv',
    `title,${name}\n${cells.map((cell) => `A,${cell}\n`).join('')}`,
  ).plans
  expect(table.rows.map(vetoes(columns))).toEqual([undefined, name, name])
})

it('takes a title that tells rows apart, and a choice that no longer fits', () => {
  const csv = 'region_name,short_name,n\nAsia,Laos,1.5\nAsia,Nepal,2\nAsia,Oman,3\n'
  expect(read('t.csv', csv, {}, { t: { columns: { n: 'integer' } } }).plans[0].title).toEqual([
    'short_name',
  ])
})
