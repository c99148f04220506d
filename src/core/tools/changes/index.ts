import { deleteFile } from "./delete-file";
import { editFiles } from "./edit-files";
import { moveFile } from "./move-file";
import { undoChange } from "./undo-change";
import { writeFile } from "./write-file";

export const changeTools = [editFiles, writeFile, moveFile, deleteFile, undoChange];
