/** The first whose words a licence's text holds. */
const LICENSES: [spdx: string, words: RegExp][] = [
  ["Apache-2.0", /Apache License,? Version 2\.0/],
  ["MPL-2.0", /Mozilla Public License,? Version 2\.0/],
  ["BSL-1.0", /Boost Software License/],
  ["LGPL-3.0-only", /^.{0,99}GNU LESSER GENERAL PUBLIC LICENSE Version 3/],
  ["LGPL-2.1-only", /^.{0,99}GNU LESSER GENERAL PUBLIC LICENSE Version 2\.1/],
  ["GPL-3.0-only", /^.{0,99}GNU GENERAL PUBLIC LICENSE Version 3/],
  ["GPL-2.0-only", /^.{0,99}GNU GENERAL PUBLIC LICENSE Version 2/],
  ["MIT", /Permission is hereby granted, free of charge/],
  ["BSD-3-Clause", /Redistribution and use in source.*endorse or promote/],
  ["BSD-2-Clause", /Redistribution and use in source/],
  ["ISC", /Permission to use, copy, modify, and(\/or)? distribute this software for any purpose with or without fee/],
  ["Zlib", /altered source versions must be plainly marked/i],
];

/** The name of a file that holds a licence or a notice. */
export const LICENSE_FILE =
  /^(copying|(un)?licen[cs]e|notice|copyright|patents)(?!.*\.(go|rs|[ch]|[cm]?[jt]s|py|sh)$)/i;

/** The SPDX name of a well-known licence's text. */
export function licenseOfText(text: string): string | undefined {
  return LICENSES.find(([, words]) => words.test(text.replace(/\s+/g, " ")))?.[0];
}
