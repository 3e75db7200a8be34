import type { Tree } from "web-tree-sitter";

type Call = (tree: number) => number;

/** What the WebAssembly module exports. These are not public, so package.json pins the library's exact version. */
export type TreeSitterExports = Record<
  | "_ts_tree_root_node_wasm"
  | `_ts_tree_cursor_${"new" | "delete" | "start_index" | "end_index"}_wasm`
  | `_ts_tree_cursor_current_${"node_type_id" | "field_id"}_wasm`
  | `_ts_tree_cursor_goto_${"first_child" | "next_sibling" | "parent"}_wasm`,
  Call
>;

/**
 * A tree cursor that keeps its state in the WebAssembly transfer buffer. The library's cursor copies that state on each
 * call, which costs more than the call itself. Do not use the library for anything else until `close`.
 */
export class Cursor {
  readonly #wasm: TreeSitterExports;
  readonly #address: number;

  constructor(wasm: TreeSitterExports, tree: Tree) {
    this.#wasm = wasm;
    this.#address = Reflect.get(tree, 0);
    wasm._ts_tree_root_node_wasm(this.#address);
    wasm._ts_tree_cursor_new_wasm(this.#address);
  }

  type(): number {
    return this.#wasm._ts_tree_cursor_current_node_type_id_wasm(this.#address);
  }

  field(): number {
    return this.#wasm._ts_tree_cursor_current_field_id_wasm(this.#address);
  }

  start(): number {
    return this.#wasm._ts_tree_cursor_start_index_wasm(this.#address);
  }

  end(): number {
    return this.#wasm._ts_tree_cursor_end_index_wasm(this.#address);
  }

  toFirstChild(): boolean {
    return this.#wasm._ts_tree_cursor_goto_first_child_wasm(this.#address) === 1;
  }

  toNextSibling(): boolean {
    return this.#wasm._ts_tree_cursor_goto_next_sibling_wasm(this.#address) === 1;
  }

  toParent(): void {
    this.#wasm._ts_tree_cursor_goto_parent_wasm(this.#address);
  }

  close(): void {
    this.#wasm._ts_tree_cursor_delete_wasm(this.#address);
  }
}
