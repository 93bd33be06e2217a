// Reads a JSON list of forms with mime/multipart, and writes each one's entries or error.
package main

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"io"
	"log"
	"mime"
	"mime/multipart"
	"os"
)

type form struct {
	ContentType string
	Body        []byte
}

func read(f form) any {
	_, parameters, err := mime.ParseMediaType(f.ContentType)
	if err != nil {
		return err.Error()
	}
	reader := multipart.NewReader(bytes.NewReader(f.Body), parameters["boundary"])
	entries := []map[string]string{}
	for {
		part, err := reader.NextPart()
		if err == io.EOF {
			return entries
		}
		if err != nil {
			return err.Error()
		}
		content, err := io.ReadAll(part)
		if err != nil {
			return err.Error()
		}
		entry := map[string]string{"name": part.FormName()}
		if part.FileName() == "" {
			entry["value"] = string(content)
		} else {
			entry["filename"] = part.FileName()
			entry["type"] = part.Header.Get("Content-Type")
			entry["content"] = base64.StdEncoding.EncodeToString(content)
		}
		entries = append(entries, entry)
	}
}

func main() {
	var forms []form
	if err := json.NewDecoder(os.Stdin).Decode(&forms); err != nil {
		log.Fatal(err)
	}
	results := []any{}
	for _, f := range forms {
		results = append(results, read(f))
	}
	if err := json.NewEncoder(os.Stdout).Encode(results); err != nil {
		log.Fatal(err)
	}
}
