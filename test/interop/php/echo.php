<?php
// Answers with what PHP made of the request. A file's temporary name is replaced by its hash.
foreach ($_FILES as &$file) {
    $paths = [$file['tmp_name']];
    array_walk_recursive($paths, function (&$path) {
        $path = hash_file('sha256', $path);
    });
    $file['sha256'] = $paths[0];
}
header('Content-Type: application/json');
echo json_encode(['get' => $_GET, 'post' => $_POST, 'files' => $_FILES]);
