// SPDX-License-Identifier: GPL-2.0
// Runs ilp-connector with the configuration in the first argument.
'use strict'

const { createApp } = require('ilp-connector')

// The default backend fetches exchange rates from the Internet.
const config = { ...JSON.parse(process.argv[2]), backend: 'one-to-one' }

// listen() returns only once every BTP account has logged in; tests watch the ports.
createApp(config).listen().catch(error => {
  console.error(error)
  process.exit(1)
})
