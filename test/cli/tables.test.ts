import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { sanitize } from '../../src/core/markup/sanitize.ts'
import { fieldName } from '../../src/importers/tables/names.ts'
import { cli, emptySite, folderWith, generatedSite, spawnCli } from '../support/cli.ts'
import { png } from '../support/images.ts'
import { DUMPS, expectedValue, LIBRARY, library, UNDECLARED } from '../support/library.ts'
import { bundle } from '../support/runtime.ts'

const pagesOf = async (site) => (await site.json('GET', '/export')).pages
const statusOf = async (site, path) => (await fetch(site.origin + path)).status
const csv = (count, row, header) =>
  [header, ...Array.from({ length: count }, (_, index) => row(index + 1))].join('\n')

it.each([...DUMPS, ...UNDECLARED])(
  'makes a site of %s with all its values and references',
  async (file) => {
    const source = `${LIBRARY}/${file}`
    const choices = join(
      folderWith({ 'c.json': '{ "books": { "columns": { "sequel": "reference books" } } }' }),
      'c.json',
    )
    const site = await generatedSite(
      source,
      ...(DUMPS.includes(file) ? [] : ['--choices', choices]),
    )
    const { created, images, notes } = await site.result(
      'import',
      source,
      '--at',
      '/library/',
      '--batch',
      '7',
    )
    expect([created, images]).toEqual([53, 1])
    expect(
      notes
        .filter((note) => !/is a view/.test(note))
        .map((note) => note.replace(/, row \d+/, ''))
        .sort((a, b) => a.localeCompare(b, 'en', { numeric: true })),
    ).toEqual([
      'authors: Its pages are unpublished, since its column "email" looks private',
      expect.stringMatching(/^books \(id 6\): cover: .*not an image/),
      expect.stringMatching(/^books \(id 9\): description: .*<script>/),
      expect.stringMatching(/^books \(id 9\): description: .*onerror/),
      expect.stringMatching(/^books \(id 17\): description: .*<font>/),
    ])

    const pages = await pagesOf(site)
    const pageOf = (table, id) =>
      pages.find(
        ({ template, fields }) =>
          template === `${table}-entry` && fields[fieldName(table, 'id', 0, false)] === id,
      )
    for (const [name, { title, columns, foreignKeys, rows, joinTable }] of Object.entries(
      library.tables,
    )) {
      for (const row of joinTable ? [] : rows) {
        const values = columns.flatMap(({ name: column, type }) => {
          const value = expectedValue(file, name, row, column)
          if (value === null || column === title || (type === 'binary' && row.id !== 1)) return []
          const target = foreignKeys.find((key) => key.column === column)?.table
          const stored = {
            reference: () => pageOf(target, value).id,
            decimal: () => Number(value),
            datetime: () => value.replace(' ', 'T'),
            html: () => sanitize(value),
            binary: () => ({ id: expect.stringMatching(/-1x1\.png$/), alt: '' }),
          }[type]?.()
          return [[fieldName(name, column, 0, Boolean(target)), stored ?? value]]
        })
        const tags = library.tables.books_tags.rows.flatMap((link) =>
          name === 'books' && link.book_id === row.id ? pageOf('tags', link.tag_id).id : [],
        )
        const { fields, ...page } = pageOf(name, row.id)
        expect(page).toMatchObject({
          title: row[title],
          status: name === 'authors' ? 'unpublished' : 'published',
        })
        expect({ ...fields, tags: fields.tags?.toSorted() }).toEqual({
          ...Object.fromEntries(values),
          tags: tags.length > 0 ? tags.toSorted() : undefined,
        })
      }
    }
    expect(await site.result('import', source, '--at', '/library/')).toMatchObject({
      created: 0,
      updated: 0,
      unchanged: 47,
    })
  },
)

it('serves lists and entries with text as text, hides people, and can be undone', async () => {
  const site = await generatedSite(`${LIBRARY}/sqlite.sql`)
  const { out } = await site.run('import', `${LIBRARY}/sqlite.sql`)
  expect(out).toMatch(
    /Left out \(1\)\n {2}books_in_stock: It is a view\n\nNot published \(1\).*Markup \(3\)\n {2}books, row 9 \(id 9\): description/s,
  )
  expect(await site.text('/')).toMatch(/^(?!.*Authors).*href="\/books\/"/s)
  expect(await site.text('/books/')).toMatch(
    /href="\/books\/collected-poems-11\/".*Salt &amp; &lt;Pepper&gt;.*href="\/books\/26\/"/s,
  )
  expect(await site.text('/books/the-salt-ledger/')).toMatch(
    /^(?!.*Orla).*href="\/books\/the-pepper-ledger\/".*9007199254740993.*<img.*href="\/tags\/sea\/"/s,
  )
  expect(await site.text('/tags/sea/')).toContain('The Salt Ledger')
  for (const { path, status } of await pagesOf(site)) {
    const response = await fetch(site.origin + encodeURI(path))
    expect(
      [response.status, /alert\(|example\.com\/~orla/.test(await response.text())],
      path,
    ).toEqual([status === 'published' ? 200 : 404, false])
  }
  expect(await site.result('undo', '1')).toMatchObject({ deleted: 52, kept: [] })
})

it('shows each table, asks in a dialog, and follows its file of choices', async () => {
  const folder = folderWith({
    'shop.csv': 'id,name,city,since,password\n1,Mug,Bath,03/04/2026,hunter2\n',
  })
  const run = (...words) =>
    spawnCli(['generate', 'shop.csv', '--out', 't.ts', ...words], '', folder)
  expect(await run().done).toMatchObject({
    code: 1,
    errors: expect.stringContaining('--dates dmy or --dates mdy'),
  })
  const asking = run('--ask')
  asking.child.stdin.end('mdy\npublish\n\n')
  const { errors } = await asking.done
  expect(errors).toMatch(
    /shop: 1 row, unpublished.*id +integer +key +1\n.*name +text +title +Mug\n.*since +date mdy.*password +skip +It looks like/s,
  )
  expect(errors).not.toContain('hunter2')

  const file = join(folder, 't.choices.json')
  writeFileSync(file, readFileSync(file, 'utf8').replace('"title": "name"', '"title": "city"'))
  expect(await run().done).toMatchObject({
    code: 1,
    errors: expect.stringContaining('--overwrite'),
  })
  await run('--overwrite').done
  expect(readFileSync(join(folder, 't.ts'), 'utf8')).toMatch(
    /title: \["city"\].*status: "published".*since: "date mdy"/,
  )
  writeFileSync(file, '{ "shop": { "columns": { "pasword": "skip" } } }')
  expect((await run('--overwrite').done).errors).toContain('shop has no column "pasword"')
})

it('needs no flag again for what generate was told, and writes any name as text', async () => {
  const name = ['`$', '{x}` \\ "Größe" */'].join('')
  const folder = folderWith({
    '1 Список.csv': Buffer.from(
      `title;"${name.replaceAll('"', '""')}";since;name\nM\xfcg;1,234;03/04/2026;x\n`,
      'latin1',
    ),
  })
  const site = await generatedSite(
    folder,
    '--dates',
    'mdy',
    '--decimal',
    'comma',
    '--encoding',
    'latin1',
  )
  expect(await site.result('import', folder)).toMatchObject({ created: 3, notes: [] })
  expect(await site.text(encodeURI('/1-список/müg/'))).toMatch(
    /`\$\{x\}` \\ &quot;Größe&quot; \*\/<\/dt><dd>1.234<.*March 4, 2026/s,
  )
})

it('knows a row by its key, references in circles and across imports, and names what it cannot carry over', async () => {
  const folder = folderWith({
    'users.csv': 'id,name,team_id,token\n1,Ann,1,s3cret\n2,Bo,9,s3cret\n',
    'teams.csv':
      'id,name,user_id,parent_id,status,logo\n1,Red,2,2,open,red.png\n2,Blue,1,1,draft,../outside.png\n3,Grey,0,3,open,\n',
    'logos/red.png': await png(2, 2),
    'outside.png': await png(3, 3),
    'choices.txt': '{ "teams": { "columns": { "logo": "image" } } }',
  })
  const site = await generatedSite(folder, '--choices', join(folder, 'choices.txt'))
  const files = ['--files', join(folder, 'logos')]
  const { notes, images } = await site.result('import', folder, '--batch', '1', ...files)
  expect([images, notes]).toEqual([
    1,
    [
      expect.stringMatching(/teams, row 3 \(id 2\): logo: .*not in a folder that --files names/),
      'teams, row 3 (id 2): Its "status" says that it is not public',
      'teams, row 4 (id 3): parent_id: A page cannot reference itself, so that is left out',
      'users: token: It looks like a password or a token, and is not imported',
      'users: Its pages are unpublished, since its name looks private',
      'users, row 3 (id 2): team_id: teams has no row "9"',
    ],
  ])
  const [red, blue, ann] = await Promise.all(
    ['/teams/red/', '/teams/blue/', '/users/ann/'].map(site.page),
  )
  expect([
    red.fields.teamParent,
    blue.fields.teamParent,
    blue.fields.user,
    ann.fields.team,
    blue.status,
  ]).toEqual([blue.id, red.id, ann.id, red.id, 'unpublished'])
  expect(JSON.stringify(await pagesOf(site))).not.toContain('s3cret')

  await site.api('PUT', '/pages/users/ann/', { ...ann, status: 'published' })
  const later = join(
    folderWith({ 'users.csv': 'id,name,team_id\n3,Ann,x\n1,Anne,2\n' }),
    'users.csv',
  )
  expect(await site.result('import', later)).toMatchObject({
    changes: [
      { path: '/users/ann-3/', change: 'create' },
      { path: '/users/ann/', change: 'update' },
    ],
    notes: expect.arrayContaining(['/users/bo/: It has no row in users, and stays']),
  })
  expect(await site.page('/users/ann/')).toMatchObject({
    title: 'Anne',
    status: 'unpublished',
    fields: { team: blue.id },
  })
})

it('fills a template of the site, and skips a row that the site refuses only on request', async () => {
  const site = await emptySite()
  const file = join(
    folderWith({
      'p.csv':
        'Title;Net price;Summary;Colour\nStool;12,50;Low;red\nBench;-1;Long;red\nDesk;3;High;red\n',
    }),
    'p.csv',
  )
  expect((await site.run('import', file)).errors).toMatch(/no template for p.*flexedge generate/)
  const words = [
    'import',
    file,
    '--at',
    '/shop/',
    '--template',
    'product',
    '--keys',
    'Net price:price',
  ]
  expect(await site.run(...words)).toMatchObject({
    code: 1,
    errors: expect.stringContaining('p, row 3 fields.price'),
  })
  expect(await pagesOf(site)).toEqual([])
  expect((await site.result(...words, '--skip-bad')).notes).toEqual([
    expect.stringMatching(/row 3: It is refused/),
    expect.stringContaining('Colour is no field'),
  ])
  expect((await site.page('/shop/stool/')).fields).toEqual({ price: 12.5, summary: 'Low' })
  expect(await statusOf(site, '/shop/bench/')).toBe(404)
})

it('writes nothing of a folder in which one file is cut short', async () => {
  const site = await generatedSite(`${LIBRARY}/json`)
  const folder = folderWith({
    'tags.json': readFileSync(`${LIBRARY}/json/tags.json`),
    'books.json': readFileSync(`${LIBRARY}/json/books.json`).subarray(0, 3_000),
  })
  expect(await site.run('import', folder)).toMatchObject({
    code: 1,
    errors: expect.stringMatching(/books.json .*cut short/),
  })
  expect(await pagesOf(site)).toEqual([])
  expect((await cli('generate', `${LIBRARY}/mariadb-raw-blob.xml`)).errors).toContain('--hex-blob')
})

it('says in a dry run how many rows D1 will write, and resumes where it was stopped', async () => {
  const folder = folderWith({
    'makers.csv': csv(20, (id) => `${id},Maker ${id}`, 'id,name'),
    'items.csv': csv(
      2_800,
      (id) =>
        `${id},Item ${id},${(id % 20) + 1},${id}.5,2024-01-02,Made of clay ${id},${2_801 - id}`,
      'id,name,maker_id,price,added,note,twin_item_id',
    ),
  })
  const site = await generatedSite(folder)
  const { rowsWritten } = await site.result('import', folder, '--dry-run')
  expect((await site.run('import', folder, '--dry-run')).out).toMatch(
    /about 1\d0,000 rows, more than the 100,000 that the free plan allows in a day/,
  )
  const written = async () => Number(await site.text('/rows-written'))
  const before = await written()

  const { child, done } = spawnCli(['import', folder, '--batch', '100'], site.origin)
  await expect
    .poll(async () => (await site.json('GET', '/imports')).imports[0]?.pages, { timeout: 60_000 })
    .toBeGreaterThan(0)
  child.kill()
  await done
  const { resumed, created } = await site.result('import', folder)
  expect([resumed > 0, created > 0, (await pagesOf(site)).length]).toEqual([true, true, 2_823])

  const ids = (await pagesOf(site)).flatMap(({ id, fields }) =>
    fields.itemId ? id - fields.itemId : [],
  )
  expect(new Set(ids).size, 'ids in the order of the rows').toBe(1)
  expect(Math.abs(rowsWritten / ((await written()) - before) - 1)).toBeLessThan(0.1)
})

it('has two sources with tables and fields of one name, and follows a later choice to unpublish', async () => {
  const sources = folderWith({
    'a/tags.csv': 'id,name\n1,Oak\n',
    'a/items.csv': 'id,name,tag_id\n1,Stool,1\n',
    'b/items.csv': 'code,label,tag\nx,Mug,blue\n',
  })
  const folder = folderWith({}, 'dist')
  const generate = (name) =>
    cli('generate', join(sources, name), '--out', join(folder, `${name}.ts`), '--overwrite')
  const script = () =>
    bundle({
      contents: `import { createWorker } from 'flexedge'
        ${['a', 'b'].map((name) => `import { templates as ${name} } from './${folder}/${name}.ts'`).join('\n')}
        export default createWorker({ templates: [...a, ...b] })`,
    })
  await generate('a')
  await generate('b')
  const storage = { folder: folderWith() }
  let site = await emptySite(script(), storage)
  for (const name of ['a', 'b'])
    expect((await site.result('import', join(sources, name), '--at', `/${name}/`)).notes).toEqual(
      [],
    )
  expect([await site.text('/a/tags/oak/'), await site.text('/b/items/mug/')]).toEqual([
    expect.stringContaining('Stool'),
    expect.stringContaining('blue'),
  ])

  writeFileSync(join(folder, 'b.choices.json'), '{ "items": { "status": "unpublished" } }')
  await generate('b')
  await site.stop()
  site = await emptySite(script(), storage)
  expect(await site.result('import', join(sources, 'b'), '--at', '/b/')).toMatchObject({
    updated: 2,
  })
  expect([await statusOf(site, '/b/items/'), await statusOf(site, '/b/items/mug/')]).toEqual([
    404, 404,
  ])
})
