package org.biolattice.dicom.net;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.biolattice.dicom.TransferSyntax;
import org.biolattice.dicom.Uids;
import org.biolattice.text.Causes;

/**
 * What an A-ASSOCIATE-RQ proposes, or an A-ASSOCIATE-AC grants (PS3.8 sections 9.3.2 and 9.3.3).
 *
 * @param maxPduBytes the longest P-DATA that the sender of this will take; 0 for no limit
 */
public record Negotiation(
        String calledAeTitle, String callingAeTitle, List<Context> contexts, List<Role> roles, long maxPduBytes) {
    static final int REQUEST = 1;
    static final int ACCEPT = 2;

    private static final String APPLICATION_CONTEXT = "1.2.840.10008.3.1.1.1";
    private static final int APPLICATION_CONTEXT_ITEM = 0x10;
    private static final int PROPOSED_CONTEXT_ITEM = 0x20;
    private static final int ANSWERED_CONTEXT_ITEM = 0x21;
    private static final int ABSTRACT_SYNTAX_ITEM = 0x30;
    private static final int TRANSFER_SYNTAX_ITEM = 0x40;
    private static final int USER_INFORMATION_ITEM = 0x50;
    private static final int MAXIMUM_LENGTH_ITEM = 0x51;
    private static final int IMPLEMENTATION_CLASS_ITEM = 0x52;
    private static final int ROLE_SELECTION_ITEM = 0x54;
    private static final int IMPLEMENTATION_VERSION_ITEM = 0x55;

    /** A presentation context. In an answer it has a result, one transfer syntax and no abstract syntax. */
    public record Context(int id, int result, String abstractSyntax, List<TransferSyntax> transferSyntaxes) {
        static final int ACCEPTED = 0;
        static final int ABSTRACT_SYNTAX_NOT_SUPPORTED = 3;
        static final int TRANSFER_SYNTAXES_NOT_SUPPORTED = 4;
    }

    /** The roles that the requestor may take for a SOP class (PS3.7 section D.3.3.4). */
    public record Role(String sopClassUid, boolean user, boolean provider) {}

    private record Item(int type, ByteBuffer value) {}

    /** Reads what follows the PDU's type and length. Unknown items are passed over. */
    static Negotiation decode(byte[] body) throws AssociationException {
        try {
            ByteBuffer buffer = ByteBuffer.wrap(body).position(4);
            String called = text(take(buffer, 16));
            String calling = text(take(buffer, 16));
            take(buffer, 32);
            List<Context> contexts = new ArrayList<>();
            List<Role> roles = new ArrayList<>();
            long maxPduBytes = 0;
            for (Item item : items(buffer)) {
                if (item.type() == PROPOSED_CONTEXT_ITEM || item.type() == ANSWERED_CONTEXT_ITEM) {
                    contexts.add(decodeContext(item.value()));
                } else if (item.type() == USER_INFORMATION_ITEM) {
                    for (Item option : items(item.value())) {
                        ByteBuffer value = option.value();
                        if (option.type() == MAXIMUM_LENGTH_ITEM) {
                            maxPduBytes = Integer.toUnsignedLong(value.getInt());
                        } else if (option.type() == ROLE_SELECTION_ITEM) {
                            roles.add(new Role(text(take(value, value.getChar())), value.get() != 0, value.get() != 0));
                        }
                    }
                }
            }
            return new Negotiation(called, calling, contexts, roles, maxPduBytes);
        } catch (BufferUnderflowException | IndexOutOfBoundsException | IllegalArgumentException e) {
            throw new AssociationException("the peer's association PDU is malformed: an item runs past its end", e);
        }
    }

    byte[] encode(int pduType) {
        var out = new ByteArrayOutputStream();
        out.writeBytes(new byte[] {0, 1, 0, 0});
        out.writeBytes(ascii("%-16s%-16s".formatted(calledAeTitle, callingAeTitle)));
        out.writeBytes(new byte[32]);
        writeItem(out, APPLICATION_CONTEXT_ITEM, ascii(APPLICATION_CONTEXT));
        for (Context context : contexts) {
            var item = new ByteArrayOutputStream();
            item.writeBytes(new byte[] {(byte) context.id(), 0, (byte) context.result(), 0});
            if (pduType == REQUEST) {
                writeItem(item, ABSTRACT_SYNTAX_ITEM, ascii(context.abstractSyntax()));
            }
            context.transferSyntaxes().forEach(syntax -> writeItem(item, TRANSFER_SYNTAX_ITEM, ascii(syntax.uid())));
            writeItem(out, pduType == REQUEST ? PROPOSED_CONTEXT_ITEM : ANSWERED_CONTEXT_ITEM, item.toByteArray());
        }
        var user = new ByteArrayOutputStream();
        writeItem(
                user,
                MAXIMUM_LENGTH_ITEM,
                ByteBuffer.allocate(4).putInt((int) maxPduBytes).array());
        writeItem(user, IMPLEMENTATION_CLASS_ITEM, ascii(Uids.IMPLEMENTATION_CLASS));
        for (Role role : roles) {
            byte[] uid = ascii(role.sopClassUid());
            var item = ByteBuffer.allocate(uid.length + 4);
            item.putShort((short) uid.length).put(uid);
            item.put((byte) (role.user() ? 1 : 0)).put((byte) (role.provider() ? 1 : 0));
            writeItem(user, ROLE_SELECTION_ITEM, item.array());
        }
        writeItem(user, IMPLEMENTATION_VERSION_ITEM, ascii(Uids.IMPLEMENTATION_VERSION));
        writeItem(out, USER_INFORMATION_ITEM, user.toByteArray());
        return out.toByteArray();
    }

    private static Context decodeContext(ByteBuffer value) {
        int fields = value.getInt();
        String abstractSyntax = "";
        List<TransferSyntax> syntaxes = new ArrayList<>();
        for (Item item : items(value)) {
            if (item.type() == ABSTRACT_SYNTAX_ITEM) {
                abstractSyntax = text(item.value());
            } else if (item.type() == TRANSFER_SYNTAX_ITEM) {
                syntaxes.add(new TransferSyntax(text(item.value())));
            }
        }
        return new Context(fields >>> 24, (fields >> 8) & 0xFF, abstractSyntax, syntaxes);
    }

    private static List<Item> items(ByteBuffer buffer) {
        List<Item> items = new ArrayList<>();
        while (buffer.hasRemaining()) {
            int fields = buffer.getInt();
            items.add(new Item(fields >>> 24, take(buffer, fields & 0xFFFF)));
        }
        return items;
    }

    private static ByteBuffer take(ByteBuffer buffer, int length) {
        ByteBuffer part = buffer.slice(buffer.position(), length);
        buffer.position(buffer.position() + length);
        return part;
    }

    /** Some peers pad UIDs with a null here, although they should not. */
    private static String text(ByteBuffer value) {
        return Causes.oneLine(ISO_8859_1.decode(value).toString());
    }

    private static byte[] ascii(String text) {
        return text.getBytes(US_ASCII);
    }

    private static void writeItem(ByteArrayOutputStream out, int type, byte[] value) {
        out.writeBytes(ByteBuffer.allocate(4).putInt(type << 24 | value.length).array());
        out.writeBytes(value);
    }
}
