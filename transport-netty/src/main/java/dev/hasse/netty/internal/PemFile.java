package dev.hasse.netty.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The text of a PEM file. Each failure is an {@link IllegalArgumentException} that names the file. */
record PemFile(String role, Path path, String text) {
    private static final int FILE_BYTES = 4 << 20;
    private static final Pattern BLOCK = Pattern.compile("-----BEGIN ([A-Z0-9 ]++)-----([^-]*+)(-----END)?");

    static PemFile read(String role, Path path) {
        PemFile unread = new PemFile(role, path, "");
        try (InputStream in = Files.newInputStream(path)) {
            byte[] bytes = in.readNBytes(FILE_BYTES + 1);
            if (bytes.length > FILE_BYTES) {
                throw unread.unusable("is over the limit of 4 MiB");
            }
            // PEM is ASCII, so without its zero bytes a file saved as UTF-16 reads like any other.
            return new PemFile(role, path, new String(bytes, ISO_8859_1).replace("\0", ""));
        } catch (NoSuchFileException e) {
            throw unread.unusable("does not exist");
        } catch (AccessDeniedException e) {
            throw unread.unusable("may not be read by this user");
        } catch (IOException e) {
            throw unread.unusable("cannot be read (" + ConnectionFailure.describe(e) + ")");
        }
    }

    List<X509Certificate> certificates() {
        List<X509Certificate> found = new ArrayList<>();
        Matcher block = BLOCK.matcher(text);
        while (block.find()) {
            if (block.group(1).equals("CERTIFICATE")) {
                try {
                    found.add((X509Certificate) CertificateFactory.getInstance("X.509")
                            .generateCertificate(new ByteArrayInputStream(decode(block))));
                } catch (CertificateException e) {
                    throw unusable(whyUnreadable(ConnectionFailure.describe(e)));
                }
            }
        }
        if (found.isEmpty()) {
            throw unusable("has no line \"-----BEGIN CERTIFICATE-----\"");
        }
        return found;
    }

    /** Returns the first private key, which must be of the same algorithm as this public one. */
    PrivateKey privateKey(PublicKey certificateKey) {
        if (text.contains("BEGIN ENCRYPTED PRIVATE KEY") || text.contains("Proc-Type: 4,ENCRYPTED")) {
            throw unusable("is encrypted. Decrypt it with \"openssl pkey\", or pass an SSLContext instead");
        }
        Matcher block = BLOCK.matcher(text);
        while (block.find()) {
            if (block.group(1).endsWith("PRIVATE KEY")) {
                byte[] pkcs8 =
                        block.group(1).equals("PRIVATE KEY") ? decode(block) : toPkcs8(decode(block), certificateKey);
                try {
                    return KeyFactory.getInstance(certificateKey.getAlgorithm())
                            .generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
                } catch (GeneralSecurityException e) {
                    throw unusable(
                            "is damaged, or is not the " + certificateKey.getAlgorithm() + " key of the certificate");
                }
            }
        }
        throw unusable("has no line \"-----BEGIN PRIVATE KEY-----\"");
    }

    IllegalArgumentException unusable(String problem) {
        return new IllegalArgumentException(this + " " + problem);
    }

    /** Leaves out the text, which may be a key. */
    @Override
    public String toString() {
        return "the TLS " + role + " file " + path;
    }

    /** Other tools make and accept certificates without names, as cert-manager does if it is given no subject. */
    private static String whyUnreadable(String detail) {
        if (detail.contains("Empty issuer DN")) {
            return "holds a certificate with an empty issuer, which Java refuses. Give the authority, or a self-signed"
                    + " certificate itself, a subject (openssl: -subj /CN=name; cert-manager: commonName), and issue it again";
        }
        if (detail.contains("subject field is empty") || detail.contains("Empty subject DN")) {
            return "holds a certificate with an empty subject and no critical subjectAltName, which Java refuses. Give it"
                    + " a subject (openssl: -subj /CN=name; cert-manager: commonName), and issue it again";
        }
        return "holds a damaged certificate (" + detail + ")";
    }

    private byte[] decode(Matcher block) {
        if (block.group(3) == null) {
            throw unusable("is cut short: its " + block.group(1) + " has no END line");
        }
        try {
            return Base64.getMimeDecoder().decode(block.group(2));
        } catch (IllegalArgumentException e) {
            throw unusable("holds a " + block.group(1) + " that is not Base64");
        }
    }

    /**
     * Converts a PKCS #1 or SEC 1 key to PKCS #8, the only form that the JDK reads, by adding the algorithm identifier
     * of the certificate's public key.
     */
    private static byte[] toPkcs8(byte[] bareKey, PublicKey certificateKey) {
        ByteBuffer publicKey = ByteBuffer.wrap(certificateKey.getEncoded());
        readDerHeader(publicKey);
        byte[] algorithm = new byte[readDerHeader(publicKey)];
        publicKey.get(algorithm);
        ByteArrayOutputStream fields = new ByteArrayOutputStream();
        fields.writeBytes(der(0x02, new byte[] {0}));
        fields.writeBytes(der(0x30, algorithm));
        fields.writeBytes(der(0x04, bareKey));
        return der(0x30, fields.toByteArray());
    }

    /** Skips a tag and a length, and returns the length. */
    private static int readDerHeader(ByteBuffer in) {
        in.get();
        int first = Byte.toUnsignedInt(in.get());
        int length = first < 0x80 ? first : 0;
        for (int more = first - 0x80; more > 0; more--) {
            length = (length << 8) | Byte.toUnsignedInt(in.get());
        }
        return length;
    }

    private static byte[] der(int tag, byte[] content) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(tag);
        int lengthBytes = (Integer.SIZE + 7 - Integer.numberOfLeadingZeros(content.length | 1)) / 8;
        if (content.length >= 0x80) {
            out.write(0x80 | lengthBytes);
        }
        for (int i = lengthBytes - 1; i >= 0; i--) {
            out.write(content.length >>> (8 * i));
        }
        out.writeBytes(content);
        return out.toByteArray();
    }
}
