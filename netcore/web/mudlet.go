package web

import (
	_ "embed" // for the script
	"encoding/xml"
	"io"
	"net/http"
)

//go:embed mudlet.lua
var mudletScript []byte

// A Mudlet package is XML. Ours has one script, which goes between these.
const (
	mudletHead = `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE MudletPackage>
<MudletPackage version="1.001">
<ScriptPackage>
<Script isActive="yes" isFolder="no">
<name>mudd</name>
<packageName></packageName>
<script>`
	mudletTail = `</script>
<eventHandlerList/>
</Script>
</ScriptPackage>
</MudletPackage>
`
)

func serveMudletPackage(w http.ResponseWriter, _ *http.Request) {
	header := w.Header()
	header.Set("Content-Type", "application/xml")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Cache-Control", "no-cache")
	// These fail only if the peer has gone.
	_, _ = io.WriteString(w, mudletHead)
	_ = xml.EscapeText(w, mudletScript)
	_, _ = io.WriteString(w, mudletTail)
}
