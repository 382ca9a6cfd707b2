import type { JSX } from 'preact'
import { showDetails } from '../media/details.tsx'
import { Library } from '../media/library.tsx'
import { Screen } from '../ui/screen.tsx'

export const Media = (): JSX.Element => (
  <Screen title="Images">
    <Library kind="image" isManaged onPick={showDetails} />
  </Screen>
)

export const FileLibrary = (): JSX.Element => (
  <Screen title="Files">
    <Library kind="file" isManaged onPick={showDetails} />
  </Screen>
)
