import type { Tree } from "web-tree-sitter";

/** What the WebAssembly module exports. These are not public, so package.json pins the library's exact version. */
export type TreeSitterExports = Record<
  | "_ts_tree_root_node_wasm"
  | `_ts_tree_cursor_${"new" | "delete" | "start_index" | "end_index"}_wasm`
  | `_ts_tree_cursor_current_${"node_type_id" | "field_id"}_wasm`
  | `_ts_tree_cursor_goto_${"first_child" | "next_sibling" | "parent"}_wasm`,
  (tree: number) => number
>;

export type Cursor = ReturnType<typeof openCursor>;

/**
 * A tree cursor that keeps its state in the WebAssembly transfer buffer. The library's cursor copies that state on each
 * call, which costs more than the call itself. Do not use the library for anything else until `close`.
 */
export function openCursor(wasm: TreeSitterExports, tree: Tree) {
  const address: number = Reflect.get(tree, 0);
  wasm._ts_tree_root_node_wasm(address);
  wasm._ts_tree_cursor_new_wasm(address);
  return {
    type: () => wasm._ts_tree_cursor_current_node_type_id_wasm(address),
    field: () => wasm._ts_tree_cursor_current_field_id_wasm(address),
    start: () => wasm._ts_tree_cursor_start_index_wasm(address),
    end: () => wasm._ts_tree_cursor_end_index_wasm(address),
    toFirstChild: () => wasm._ts_tree_cursor_goto_first_child_wasm(address) === 1,
    toNextSibling: () => wasm._ts_tree_cursor_goto_next_sibling_wasm(address) === 1,
    toParent: () => wasm._ts_tree_cursor_goto_parent_wasm(address),
    close: () => wasm._ts_tree_cursor_delete_wasm(address),
  };
}
