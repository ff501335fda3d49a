package org.biolattice.dicom;

import java.io.IOException;
import java.io.OutputStream;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.biolattice.text.Causes;

/** The Native DICOM Model (PS3.19 annex A), for answers that hold only text, numbers and sequences. */
public final class NativeXml {
    private NativeXml() {}

    public static void write(DataSet dataSet, OutputStream out) throws IOException {
        try {
            XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(out, "UTF-8");
            xml.writeStartDocument("UTF-8", "1.0");
            xml.writeStartElement("NativeDicomModel");
            xml.writeDefaultNamespace("http://dicom.nema.org/PS3.19/models/NativeDICOM");
            writeAttributes(dataSet, xml);
            xml.writeEndDocument();
            xml.flush();
        } catch (XMLStreamException e) {
            throw new IOException(e);
        }
    }

    private static void writeAttributes(DataSet dataSet, XMLStreamWriter xml) throws XMLStreamException {
        for (Element element : dataSet.elements()) {
            xml.writeStartElement("DicomAttribute");
            xml.writeAttribute("tag", "%08X".formatted(element.tag()));
            xml.writeAttribute("vr", element.vr().name());
            xml.writeAttribute("keyword", DataDictionary.keyword(element.tag()));
            int number = 0;
            for (DataSet item : dataSet.items(element.tag())) {
                start("Item", ++number, xml);
                writeAttributes(item, xml);
                xml.writeEndElement();
            }
            for (String value : dataSet.texts(element.tag())) {
                start("Value", ++number, xml);
                xml.writeCharacters(Causes.oneLine(value));
                xml.writeEndElement();
            }
            xml.writeEndElement();
        }
    }

    private static void start(String name, int number, XMLStreamWriter xml) throws XMLStreamException {
        xml.writeStartElement(name);
        xml.writeAttribute("number", String.valueOf(number));
    }
}
