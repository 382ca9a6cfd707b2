import type { JSX } from 'preact'
import type { TemplateDescription } from '../../core/schema/describe.ts'
import { selector } from '../../core/selector/selector.ts'
import { ChildTable } from '../children/child-table.tsx'
import { createPage } from '../pages/commands.tsx'
import { findPages, isRegion } from '../state/pages.ts'
import { hrefOf } from '../state/route.ts'
import { templateNamed } from '../state/site.ts'
import { Loaded, useLoad } from '../ui/load.tsx'
import { Screen } from '../ui/screen.tsx'

/** The templates that a page's children have, the commonest first. */
async function templatesBelow(id: number): Promise<TemplateDescription[]> {
  const { pages } = await findPages(selector`parent=${id}, limit=100`)
  const groups = [
    ...Map.groupBy(
      pages.filter((page) => !isRegion(page)),
      ({ template }) => template,
    ),
  ].sort(([, a], [, b]) => b.length - a.length)
  const names = groups.map(([name]) => name)
  // Those that the first hundred lack.
  const rest =
    pages.length < 100
      ? []
      : (await findPages(selector`parent=${id}, !template=${names}, limit=100`)).pages
  return [...new Set([...names, ...rest.map(({ template }) => template)])].flatMap(
    (name) => templateNamed(name) ?? [],
  )
}

export function Children({ id }: { id: number }): JSX.Element {
  const found = useLoad(async () => {
    const [
      {
        pages: [parent],
      },
      templates,
    ] = await Promise.all([findPages(selector`id=${id}`), templatesBelow(id)])
    if (!parent) throw new Error('There is no such page.')
    return { parent, templates }
  }, [id])
  const { parent } = found.value ?? {}
  const tools = parent && (
    <>
      <a href={hrefOf(parent)}>Edit “{parent.title}”</a>
      <button type="button" class="primary" onClick={() => createPage(parent)}>
        New page
      </button>
    </>
  )
  return (
    <Screen wide title={parent ? `Pages below ${parent.title}` : 'Pages'} tools={tools}>
      <Loaded load={found}>{(value) => <ChildTable {...value} />}</Loaded>
    </Screen>
  )
}
