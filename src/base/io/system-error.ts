import { machineLimit } from '../util/machine.js';

const REASONS: Readonly<Record<string, string>> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  ENOENT: 'no such file or folder',
  EISDIR: 'it is a folder, not a file',
  ENOTDIR: 'part of the path is a file, not a folder',
  EEXIST: 'a file of that name is in the way',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its symbolic links form a loop',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than the system allows',
  EROFS: 'the file system is read-only',
  ERR_FS_FILE_TOO_LARGE: 'the file is too large',
};

/** Why a file operation failed, in plain words. Rethrows what did not come from the system, as that is a defect. */
export function systemReason(error: unknown): string {
  const { code = '', syscall, message } = error as NodeJS.ErrnoException;
  if (code in REASONS) return REASONS[code];
  if (syscall) return machineLimit(error) ?? message;
  throw error;
}
