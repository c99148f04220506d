import { Icon } from "../controls";

/** What was assumed in reading the data. It can change every figure, so it is never folded away. */
export function Notes({ notes }: { notes: readonly string[] }) {
  if (notes.length === 0) return null;
  return (
    <ul class="notes" aria-label="Notes">
      {notes.map((note) => (
        <li>
          <Icon name="info" />
          {note}
        </li>
      ))}
    </ul>
  );
}
