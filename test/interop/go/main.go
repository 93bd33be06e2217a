// A peer for the interop tests, on Go's mime/multipart.
package main

import (
	"encoding/json"
	"fmt"
	"io"
	"log"
	"mime"
	"mime/multipart"
	"net"
	"net/http"
)

type entry struct {
	Name     string `json:"name"`
	Filename string `json:"filename,omitempty"`
	Content  []byte `json:"content"`
}

// read answers a multipart body with its parts as JSON.
func read(w http.ResponseWriter, r *http.Request) error {
	_, parameters, err := mime.ParseMediaType(r.Header.Get("Content-Type"))
	if err != nil {
		return err
	}
	reader := multipart.NewReader(r.Body, parameters["boundary"])
	entries := []entry{}
	for {
		part, err := reader.NextPart()
		if err == io.EOF {
			return json.NewEncoder(w).Encode(entries)
		}
		if err != nil {
			return err
		}
		content, err := io.ReadAll(part)
		if err != nil {
			return err
		}
		entries = append(entries, entry{part.FormName(), part.FileName(), content})
	}
}

// write answers entries in JSON with a form.
func write(w http.ResponseWriter, r *http.Request) error {
	var entries []entry
	if err := json.NewDecoder(r.Body).Decode(&entries); err != nil {
		return err
	}
	writer := multipart.NewWriter(w)
	w.Header().Set("Content-Type", writer.FormDataContentType())
	for _, e := range entries {
		var part io.Writer
		var err error
		if e.Filename == "" {
			part, err = writer.CreateFormField(e.Name)
		} else {
			part, err = writer.CreateFormFile(e.Name, e.Filename)
		}
		if err != nil {
			return err
		}
		if _, err := part.Write(e.Content); err != nil {
			return err
		}
	}
	return writer.Close()
}

func route(path string, handle func(http.ResponseWriter, *http.Request) error) {
	http.HandleFunc(path, func(w http.ResponseWriter, r *http.Request) {
		if err := handle(w, r); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
		}
	})
}

func main() {
	route("/read", read)
	route("/write", write)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("http://%s/\n", listener.Addr())
	log.Fatal(http.Serve(listener, nil))
}
