import { element } from "./dom";
import { showError } from "./messages";

const namesVector = ({ name }: File): number => Number(/rhs|(^|[_.-])b[_.-]/i.test(name));

function fill(id: string, file: File | undefined): void {
  const holder = new DataTransfer();
  if (file !== undefined) holder.items.add(file);
  element<HTMLInputElement>(id).files = holder.files;
}

/** Puts dropped files into the two file inputs. Of two, the right-hand side is the one so named, or else the smaller. */
export function acceptDrops(onDrop: () => void): void {
  const highlight = (on: boolean): boolean => document.body.classList.toggle("dragging", on);
  addEventListener("dragover", (event) => {
    if (highlight(event.dataTransfer?.types.includes("Files") === true)) event.preventDefault();
  });
  addEventListener("dragleave", () => highlight(false));
  addEventListener("drop", (event) => {
    highlight(false);
    const files = Array.from(event.dataTransfer?.files ?? []);
    if (files.length === 0) return;
    event.preventDefault();
    if (files.length > 2) {
      showError("Drop one matrix file, or two files: a matrix and its right-hand side.");
      return;
    }
    const [first, second] = files.sort((a, b) => namesVector(a) - namesVector(b) || b.size - a.size);
    if (second === undefined && event.target === element("vector-file")) fill("vector-file", first);
    else {
      fill("matrix-file", first);
      fill("vector-file", second);
    }
    onDrop();
  });
}
