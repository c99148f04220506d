import * as vscode from "vscode";

export interface Choice<Item> {
  readonly item: Item;
  /** Set when the user pressed one of the item's buttons. */
  readonly button?: vscode.QuickInputButton;
}

/** `showQuickPick`, for a list that has buttons or changes as the user types. */
export async function choose<Item extends vscode.QuickPickItem>(
  setUp: (pick: vscode.QuickPick<Item>) => void,
): Promise<Choice<Item> | undefined> {
  const pick = vscode.window.createQuickPick<Item>();
  try {
    return await new Promise((resolve) => {
      pick.onDidAccept(() => {
        const [item] = pick.selectedItems;
        if (item) resolve({ item });
      });
      pick.onDidTriggerItemButton(resolve);
      pick.onDidHide(() => resolve(undefined));
      setUp(pick);
      pick.show();
    });
  } finally {
    pick.dispose();
  }
}
