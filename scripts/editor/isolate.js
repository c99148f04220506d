import { spawnSync } from "node:child_process";

/**
 * The command prefix that runs a program with loopback as its only network, or none where the
 * system has no such thing. VS Code calls outside hosts whatever its settings say.
 */
export function loopbackOnly() {
  const loopback = [
    "sh",
    "-c",
    'PATH="$PATH:/usr/sbin:/sbin" ip link set lo up && exec "$@"',
    "sh",
  ];
  const prefixes = [
    ["unshare", "--net", ...loopback],
    ["unshare", "--net", "--map-current-user", "--keep-caps", ...loopback],
  ];
  const works = ([command, ...args]) => spawnSync(command, [...args, "true"]).status === 0;
  return prefixes.find(works) ?? [];
}
